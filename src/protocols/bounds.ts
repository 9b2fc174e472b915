import { type Chat, type Part, textOf } from './chat.js';

/** Role markers and separators, which providers count but a prompt's text does not show. */
export const TOKENS_PER_MESSAGE = 16;
/** The opening of the answer, and whatever the provider's chat template adds once. */
const TOKENS_PER_REQUEST = 32;

/** The bound of the shortest prompt there can be. */
export const SMALLEST_PROMPT_BOUND = TOKENS_PER_REQUEST + TOKENS_PER_MESSAGE + 1;

/** The instructions that a provider adds for tools or for JSON output. Anthropic's run to several hundred tokens. */
const TOKENS_PER_PREAMBLE = 1024;
/** The markup around one tool, call or result. */
const TOKENS_PER_TOOL_ITEM = 64;

function contentBound(content: Part[], imageTokens: number): number {
  return Buffer.byteLength(textOf(content)) + content.filter((part) => part.type === 'image').length * imageTokens;
}

function itemBound(item: unknown): number {
  return TOKENS_PER_TOOL_ITEM + Buffer.byteLength(JSON.stringify(item));
}

/** The most tokens that a prompt can be. A byte-level tokenizer never makes more tokens than there are bytes. */
export function promptBound(chat: Chat, imageTokens: number): number {
  let bound = TOKENS_PER_REQUEST;
  if (chat.system) bound += TOKENS_PER_MESSAGE + Buffer.byteLength(chat.system);
  if (chat.json) bound += TOKENS_PER_PREAMBLE + itemBound(chat.json);
  if (chat.tools?.length) bound += TOKENS_PER_PREAMBLE;
  for (const tool of chat.tools ?? []) bound += itemBound(tool);
  for (const { content, toolCalls = [], toolResults = [] } of chat.messages) {
    bound += TOKENS_PER_MESSAGE + contentBound(content, imageTokens);
    for (const call of toolCalls) bound += itemBound(call);
    for (const result of toolResults) bound += itemBound(result.callId) + contentBound(result.content, imageTokens);
  }
  return bound;
}
