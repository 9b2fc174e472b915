import Anthropic from '@anthropic-ai/sdk';
import OpenAI from 'openai';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { DEFAULT_ANSWER, embeddingOf, Gate, type ProviderStandIn, rateLimited, startProviderStandIn } from './index.js';

const KEY = 'sk-fake-stand-in-0001';
const messages = [{ role: 'user', content: 'Hello there' }];
const toolCalls = [
  { name: 'weather', arguments: { city: 'Lisbon' } },
  { name: 'time', arguments: { zone: 'Europe/Lisbon' } },
];
let provider: ProviderStandIn;
let openai: OpenAI;
let anthropic: Anthropic;

beforeEach(async () => {
  provider = await startProviderStandIn({ keys: [KEY] });
  openai = new OpenAI({ apiKey: KEY, baseURL: provider.openaiUrl, maxRetries: 0 });
  anthropic = new Anthropic({ apiKey: KEY, baseURL: provider.anthropicUrl, maxRetries: 0 });
});
afterEach(() => provider.stop());

const formats = {
  async chat(stream, limit) {
    const body = { model: 'm', messages, max_completion_tokens: limit };
    const { choices, usage } = await (stream
      ? openai.chat.completions.stream({ ...body, stream_options: { include_usage: true } }).finalChatCompletion()
      : openai.chat.completions.create(body));
    const { content, tool_calls = [] } = choices[0].message;
    const calls = tool_calls.map((call) => JSON.parse(call.function.arguments));
    return { text: content, calls, cut: choices[0].finish_reason === 'length', total: usage.total_tokens };
  },
  async responses(stream, limit) {
    const body = { model: 'm', input: messages, max_output_tokens: limit };
    const { output, status, usage } = await (stream
      ? openai.responses.stream(body).finalResponse()
      : openai.responses.create(body));
    const calls = output.slice(1).map((item) => JSON.parse(item.arguments));
    return { text: output[0].content[0].text, calls, cut: status === 'incomplete', total: usage.total_tokens };
  },
  async messages(stream, limit) {
    const body = { model: 'm', messages, max_tokens: limit };
    const { content, stop_reason, usage } = await (stream
      ? anthropic.messages.stream(body).finalMessage()
      : anthropic.messages.create(body));
    const calls = content.slice(1).map((block) => block.input);
    const total = usage.input_tokens + usage.output_tokens;
    return { text: content[0].text, calls, cut: stop_reason === 'max_tokens', total };
  },
};

describe.each(Object.keys(formats).flatMap((name) => [true, false].map((stream) => [name, stream])))(
  '%s, streamed: %s',
  (name, stream) => {
    test('answers with text and parallel tool calls, and reports its own count', async () => {
      provider.next({ text: 'Olá 🌍', toolCalls, splitBytes: 7 });
      const answer = await formats[name](stream, 100);
      const calls = toolCalls.map((call) => call.arguments);
      expect(answer).toEqual({ text: 'Olá 🌍', calls, cut: false, total: provider.tokens(KEY).total });
    });

    test('obeys the output limit unless told not to', async () => {
      expect(await formats[name](stream, 2)).toMatchObject({ text: 'This answer', cut: true, total: 5 });
      provider.next({ ignoreOutputLimit: true });
      expect(await formats[name](stream, 2)).toMatchObject({ text: DEFAULT_ANSWER, cut: false });
    });
  },
);

test('lists models, counts and embeds', async () => {
  expect((await openai.models.list()).data).toHaveLength(1);
  expect((await anthropic.models.list()).data[0].type).toBe('model');
  expect(await anthropic.messages.countTokens({ model: 'm', messages })).toMatchObject({ input_tokens: 3 });
  expect(provider.tokens().total).toBe(0);
  expect((await openai.embeddings.create({ model: 'm', input: 'Hi' })).data[0].embedding).toEqual(embeddingOf('Hi'));
});

test('refuses as scripted, and a revoked key with its ends quoted', async () => {
  provider.next({ raw: rateLimited('anthropic', 3) });
  await expect(formats.messages(false, 9)).rejects.toBeInstanceOf(Anthropic.RateLimitError);
  provider.revokeKey(KEY);
  await expect(formats.chat(false, 9)).rejects.toThrow(/sk-fake-\*+0001/);
  expect(provider.tokens().total).toBe(0);
});

test.each(['error', 'eof', 'reset'])('breaks off with %s and counts what it made', async (fault) => {
  provider.always({ fault, faultAfterTokens: 2 });
  await expect(formats.messages(true, 100)).rejects.toThrow();
  await expect(formats.chat(true, 100)).rejects.toThrow();
  expect(provider.tokens(KEY).completion).toBe(4);
  expect(provider.requests.map(({ hungUp }) => hungUp)).toEqual([false, false]);
});

test('notices a caller who hangs up at a gate', async () => {
  const gate = new Gate();
  provider.next({ gate, gateAfterTokens: 3 });
  const stream = await openai.chat.completions.create({ model: 'm', messages, stream: true });
  await gate.reached();
  stream.controller.abort();
  await expect.poll(() => provider.requests[0].hungUp).toBe(true);
  expect(provider.tokens(KEY)).toEqual({ prompt: 3, completion: 3, total: 6 });
});

test('sends usage in a chat stream only when asked, and leaves it out when told', async () => {
  const streamed = (options) =>
    openai.chat.completions.stream({ model: 'm', messages, ...options }).finalChatCompletion();
  expect((await streamed({})).usage).toBeUndefined();
  provider.next({ omitUsage: true });
  expect((await streamed({ stream_options: { include_usage: true } })).usage).toBeFalsy();
});

test('stalls until the callers leave, and knows how many there were', async () => {
  provider.next({ fault: 'stall' }, { times: 3 });
  const ask = () => openai.chat.completions.create({ model: 'm', messages, stream: true });
  const streams = await Promise.all([ask(), ask(), ask()]);
  expect(provider.inFlight).toBe(3);
  for (const stream of streams) stream.controller.abort();
  await expect.poll(() => provider.inFlight).toBe(0);
  expect(provider.peakConcurrency).toBe(3);
});

test('redirects', async () => {
  provider.next({ redirect: `${provider.openaiUrl}/models?moved` }, { route: 'models' });
  await openai.models.list();
  expect(provider.requests.map(({ path }) => path)).toEqual(['/v1/models', '/v1/models?moved']);
});
