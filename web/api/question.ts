import { z } from 'zod';
import type { Answer } from '../../src/dispatch/ask.js';
import { type Chat, textMessage } from '../../src/protocols/chat.js';
import { fields, optional } from '../../src/protocols/input.js';
import type { answerReply } from './replies.js';

const MOST_MESSAGES = 2000;

const message = fields({ role: z.enum(['system', 'user', 'assistant']), content: z.string() });

const question = fields({
  prompt: optional(z.string()),
  // Counted first, so that a huge list is refused without a look at each item.
  messages: optional(z.array(z.unknown()).min(1).max(MOST_MESSAGES).pipe(z.array(message))),
  model: optional(z.string()),
  max_tokens: optional(z.int().min(1)),
});

type Question = z.output<typeof question>;

const ONE_SOURCE = 'must have either prompt or messages, and not both.';
const hasOneSource = ({ prompt, messages }: Question): boolean => (prompt === undefined) !== (messages === undefined);

export const singleQuestion = fields({ ...question.shape, stream: optional(z.boolean()) }).refine(
  hasOneSource,
  ONE_SOURCE,
);

export const batchedQuestion = fields({
  ...question.shape,
  stream: optional(z.literal(false, 'must be false in a batch.')),
}).refine(hasOneSource, ONE_SOURCE);

export function chatOf({ prompt = '', messages, max_tokens }: Question): Chat {
  const all = messages ?? [{ role: 'user', content: prompt }];
  const system = all.flatMap(({ role, content }) => (role === 'system' ? [content] : []));
  return {
    system: system.join('\n\n') || undefined,
    messages: all.flatMap(({ role, content }) => (role === 'system' ? [] : [textMessage(role, content)])),
    maxOutputTokens: max_tokens,
  };
}

export function answerJson({ text, model, provider, finishReason, usage }: Answer): z.output<typeof answerReply> {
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
