import { Anthropic } from '@anthropic-ai/sdk';
import { OpenAI } from 'openai';
import { describe, expect, test } from 'vitest';
import { CALLERS, FORMATS, openSdkSite } from '../protocols/sdk-site.js';

const TEXT = 'Grüße, "cost": 1\nand 🌍 more.';
const CALLS = [
  { name: 'weather', arguments: { city: 'São Paulo' } },
  { name: 'weather', arguments: { city: 'Oslo' } },
];

/** The calls and their results, as each format must get them back. */
function roundTrip(format, ids) {
  const each = (write) => CALLS.map((call, at) => write(ids[at], call.arguments, `result ${at}`));
  return {
    chat: {
      tools: [{ type: 'function', function: { name: 'weather', parameters: { type: 'object' } } }],
      messages: [
        { role: 'system', content: 'Be brief.' },
        { role: 'user', content: 'Hello?' },
        {
          role: 'assistant',
          tool_calls: each((id, input) => ({ id, function: { name: 'weather', arguments: JSON.stringify(input) } })),
        },
        ...each((id, _, content) => ({ role: 'tool', tool_call_id: id, content })),
      ],
    },
    responses: {
      store: false,
      instructions: 'Be brief.',
      tools: [{ type: 'function', name: 'weather', parameters: { type: 'object' } }],
      input: [
        { role: 'user', content: 'Hello?' },
        { role: 'assistant' },
        ...each((id, input) => ({ type: 'function_call', call_id: id, arguments: JSON.stringify(input) })),
        ...each((id, _, output) => ({ type: 'function_call_output', call_id: id, output })),
      ],
    },
    messages: {
      system: 'Be brief.',
      tools: [{ name: 'weather', input_schema: { type: 'object' } }],
      messages: [
        { role: 'user', content: 'Hello?' },
        {
          role: 'assistant',
          content: [{ text: 'Looking.' }, ...each((id, input) => ({ type: 'tool_use', id, input }))],
        },
        { role: 'user', content: each((id, _, content) => ({ type: 'tool_result', tool_use_id: id, content })) },
      ],
    },
  }[format];
}

async function expectLedgerToMatch({ pool, provider }) {
  const rows = await pool.ledger();
  const sum = (column) => rows.reduce((total, row) => total + row[column], 0);
  expect({ prompt: sum('prompt_tokens'), completion: sum('completion_tokens') }).toEqual({
    prompt: provider.tokens().prompt,
    completion: provider.tokens().completion,
  });
}

const CELLS = FORMATS.flatMap((caller) =>
  FORMATS.flatMap((model) => [true, false].map((stream) => ({ caller, model, stream }))),
);

describe.each(CELLS)('$caller from a $model target, stream: $stream', ({ caller, model, stream }) => {
  const ask = (site, more = {}) => CALLERS[caller](site, { model, stream, ...more });

  test('text, its usage, and a cut at the output limit', async () => {
    const site = await openSdkSite();
    site.provider.always({ text: TEXT });
    const answer = await ask(site);
    const { prompt, completion } = site.provider.tokens();
    expect(answer).toMatchObject({ text: TEXT, calls: [], finish: 'stop', usage: [prompt, completion] });
    expect(await ask(site, { limit: 1 })).toMatchObject({ text: 'Grüße,', finish: 'length' });
    await expectLedgerToMatch(site);
  });

  test('parallel tool calls and their results', async () => {
    const site = await openSdkSite();
    site.provider.next({ text: 'Looking.', toolCalls: CALLS });
    const { history, ...answer } = await ask(site, { tools: true });
    expect(answer).toMatchObject({ text: 'Looking.', calls: CALLS, finish: 'tool_calls' });
    site.provider.next({ toolCalls: CALLS });
    expect(await ask(site, { tools: true, history })).toMatchObject({ text: '', calls: CALLS });
    expect(site.sent()).toMatchObject(roundTrip(model, [...new Set(JSON.stringify(history).match(/call_fake\w+/g))]));
    await expectLedgerToMatch(site);
  });

  test('a provider that streams the other way, and one that breaks off', async () => {
    const site = await openSdkSite();
    const { provider, pool } = site;
    const path = { chat: 'chat/completions' }[model] ?? model;
    provider.next({ text: TEXT, toolCalls: CALLS });
    const recorded = await fetch(`${provider.openaiUrl}/${path}`, {
      method: 'POST',
      headers: { authorization: `Bearer ${pool.newApiKey()}`, 'anthropic-version': '2023-06-01' },
      body: JSON.stringify({ model, messages: [], input: [], max_tokens: 500, stream: !stream }),
    });
    provider.next({ raw: { status: 200, body: await recorded.text() } });
    expect(await ask(site, { tools: true })).toMatchObject({ text: TEXT, calls: CALLS, finish: 'tool_calls' });

    provider.always({ toolCalls: CALLS, fault: 'error', faultAfterTokens: 1 });
    const error = await ask(site, { tools: true }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(caller === 'messages' ? Anthropic.APIError : OpenAI.APIError);
    // A call that has begun to stream is content: the error is an event, and has no status.
    expect(error.status).toBe(stream ? undefined : 502);
    expect(JSON.stringify(error.error)).toContain('upstream_error');
  });
});
