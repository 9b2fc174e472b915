import type { JsonObject } from '../../common/json.js';
import { type Chat, type Part, writeContent } from '../chat.js';

function writePart(part: Part): object {
  return part.type === 'text' ? part : { type: 'image_url', image_url: { url: part.url } };
}

export function writeChatCompletionsRequest(chat: Chat): JsonObject {
  const system = chat.system ? [{ role: 'system', content: chat.system }] : [];
  return {
    messages: [
      ...system,
      ...chat.messages.map(({ role, content }) => ({ role, content: writeContent(content, writePart) })),
    ],
    temperature: chat.temperature,
    top_p: chat.topP,
    reasoning_effort: chat.reasoningEffort,
  };
}
