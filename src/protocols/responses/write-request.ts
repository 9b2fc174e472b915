import type { JsonObject } from '../../common/json.js';
import { type Chat, type Part, writeContent } from '../chat.js';

function writePart(part: Part): object {
  return part.type === 'text' ? { type: 'input_text', text: part.text } : { type: 'input_image', image_url: part.url };
}

export function writeResponsesRequest(chat: Chat): JsonObject {
  return {
    instructions: chat.system || undefined,
    input: chat.messages.map(({ role, content }) => ({ role, content: writeContent(content, writePart) })),
    temperature: chat.temperature,
    top_p: chat.topP,
    reasoning: chat.reasoningEffort && { effort: chat.reasoningEffort },
  };
}
