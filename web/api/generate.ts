import { z } from 'zod';
import type { Answer } from '../../src/dispatch/ask.js';
import type { Core } from '../../src/dispatch/core.js';
import { type Chat, textMessage } from '../../src/protocols/chat.js';
import { fields, optional, parseInput } from '../../src/protocols/input.js';
import { hangUpSignal } from '../http/streaming.js';
import { endWithEvent, sendEvent } from './event-stream.js';
import type { CallerHandler } from './routes.js';

const MOST_MESSAGES = 2000;

const message = fields({ role: z.enum(['system', 'user', 'assistant']), content: z.string() });

const schema = fields({
  prompt: optional(z.string()),
  // Counted first, so that a huge list is refused without a look at each item.
  messages: optional(z.array(z.unknown()).min(1).max(MOST_MESSAGES).pipe(z.array(message))),
  model: optional(z.string()),
  max_tokens: optional(z.int().min(1)),
  stream: optional(z.boolean()),
}).refine(
  ({ prompt, messages }) => (prompt === undefined) !== (messages === undefined),
  'must have either prompt or messages, and not both.',
);

function chatOf({ prompt = '', messages, max_tokens }: z.output<typeof schema>): Chat {
  const all = messages ?? [{ role: 'user', content: prompt }];
  const system = all.flatMap(({ role, content }) => (role === 'system' ? [content] : []));
  return {
    system: system.join('\n\n') || undefined,
    messages: all.flatMap(({ role, content }) => (role === 'system' ? [] : [textMessage(role, content)])),
    maxOutputTokens: max_tokens,
  };
}

function answerJson({ text, model, provider, finishReason, usage }: Answer): object {
  return {
    text,
    model,
    provider,
    finish_reason: finishReason,
    usage: {
      prompt_tokens: usage.promptTokens,
      completion_tokens: usage.completionTokens,
      total_tokens: usage.totalTokens,
      estimated: usage.estimated,
    },
  };
}

/** A stream's headers wait for its first text, so that an earlier error is a real HTTP error. */
export function generate(core: Core): CallerHandler {
  const { idleTimeoutMs } = core.config.pool;
  return async (caller, body, response) => {
    const input = parseInput(schema, body);
    const signal = hangUpSignal(response);
    const answer = await core.ask({
      caller,
      model: input.model,
      chat: chatOf(input),
      signal,
      onText: input.stream ? (text) => sendEvent(response, 'text', { text }, idleTimeoutMs) : undefined,
    });
    if (signal.aborted) return;
    if (input.stream) endWithEvent(response, 'done', answerJson(answer));
    else response.json(answerJson(answer));
  };
}
