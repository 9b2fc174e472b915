import type { JsonObject } from '../common/json.js';
import type { AnswerReader } from './answer.js';
import type { Chat } from './chat.js';
import { createChatCompletionsReader } from './chat-completions/read-answer.js';
import { writeChatCompletionsRequest } from './chat-completions/write-request.js';
import { createMessagesReader } from './messages/read-answer.js';
import { writeMessagesRequest } from './messages/write-request.js';

export type FormatName = 'chat-completions' | 'messages';

/** How to speak one wire format to a provider. */
export interface Format {
  /** The body without the model, the output limit and streaming, which belong to each call. */
  writeRequest(chat: Chat): JsonObject;
  createReader(): AnswerReader;
}

export const FORMATS: Readonly<Record<FormatName, Format>> = {
  'chat-completions': { writeRequest: writeChatCompletionsRequest, createReader: createChatCompletionsReader },
  messages: { writeRequest: writeMessagesRequest, createReader: createMessagesReader },
};
