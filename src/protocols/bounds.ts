import { type Chat, textOf } from './chat.js';

/** Role markers and separators, which providers count but a prompt's text does not show. */
const TOKENS_PER_MESSAGE = 16;
/** The opening of the answer, and whatever the provider's chat template adds once. */
const TOKENS_PER_REQUEST = 32;

/** The bound of the shortest prompt there can be. */
export const SMALLEST_PROMPT_BOUND = TOKENS_PER_REQUEST + TOKENS_PER_MESSAGE + 1;

/** The most tokens that a prompt can be. A byte-level tokenizer never makes more tokens than there are bytes. */
export function promptBound(chat: Chat, imageTokens: number): number {
  let bound = TOKENS_PER_REQUEST;
  if (chat.system) bound += TOKENS_PER_MESSAGE + Buffer.byteLength(chat.system);
  for (const message of chat.messages) {
    const images = message.content.filter((part) => part.type === 'image').length;
    bound += TOKENS_PER_MESSAGE + Buffer.byteLength(textOf(message.content)) + images * imageTokens;
  }
  return bound;
}
