import type { JsonObject } from '../../common/json.js';
import { type Chat, textOf } from '../chat.js';

export function writeResponsesRequest(chat: Chat): JsonObject {
  return {
    instructions: chat.system || undefined,
    input: chat.messages.map(({ role, content }) => ({ role, content: textOf(content) })),
    reasoning: chat.reasoningEffort && { effort: chat.reasoningEffort },
  };
}
