import type { JsonObject } from '../../common/json.js';
import { type Chat, textOf } from '../chat.js';

export function writeChatCompletionsRequest(chat: Chat): JsonObject {
  const system = chat.system ? [{ role: 'system', content: chat.system }] : [];
  return { messages: [...system, ...chat.messages.map(({ role, content }) => ({ role, content: textOf(content) }))] };
}
