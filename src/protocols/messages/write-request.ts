import type { JsonObject } from '../../common/json.js';
import { type Chat, textOf } from '../chat.js';

export function writeMessagesRequest(chat: Chat): JsonObject {
  return {
    system: chat.system || undefined,
    messages: chat.messages.map(({ role, content }) => ({ role, content: textOf(content) })),
  };
}
