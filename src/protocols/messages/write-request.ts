import type { JsonObject } from '../../common/json.js';
import { type Chat, type Part, writeContent } from '../chat.js';

function writePart(part: Part): object {
  if (part.type === 'text') return part;
  const [prefix, mediaType] = /^data:([^;,]+);base64,/.exec(part.url) ?? [];
  const source = prefix
    ? { type: 'base64', media_type: mediaType, data: part.url.slice(prefix.length) }
    : { type: 'url', url: part.url };
  return { type: 'image', source };
}

/** Sampling settings are left out: the API version that the SDK speaks refuses them. */
export function writeMessagesRequest(chat: Chat): JsonObject {
  return {
    system: chat.system || undefined,
    messages: chat.messages.map(({ role, content }) => ({ role, content: writeContent(content, writePart) })),
  };
}
