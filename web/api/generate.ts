import type { Core } from '../../src/dispatch/core.js';
import { parseInput } from '../../src/protocols/input.js';
import { hangUpSignal } from '../http/streaming.js';
import { endWithEvent, sendEvent } from './event-stream.js';
import { answerJson, chatOf, singleQuestion } from './question.js';
import type { CallerHandler } from './routes.js';

/** A stream's headers wait for its first text, so that an earlier error is a real HTTP error. */
export function generate(core: Core): CallerHandler {
  const { idleTimeoutMs } = core.config.pool;
  return async (caller, body, response) => {
    const input = parseInput(singleQuestion, body);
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
