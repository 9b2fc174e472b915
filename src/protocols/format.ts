import type { JsonObject } from '../common/json.js';
import type { AnswerReader } from './answer.js';
import type { Chat } from './chat.js';
import { createChatCompletionsReader } from './chat-completions/read-answer.js';
import { writeChatCompletionsRequest } from './chat-completions/write-request.js';
import { createMessagesReader } from './messages/read-answer.js';
import { writeMessagesRequest } from './messages/write-request.js';
import { createResponsesReader } from './responses/read-answer.js';
import { writeResponsesRequest } from './responses/write-request.js';

export type FormatName = 'chat-completions' | 'messages' | 'responses';

/** How to speak one wire format to a provider. */
export interface Format {
  /** Relative to the provider's address. */
  path: string;
  /** What every call must carry, whatever its body says. */
  fixedFields(stream: boolean): JsonObject;
  /** The body without the model, the output limit and streaming, which belong to each call. */
  writeRequest(chat: Chat): JsonObject;
  createReader(): AnswerReader;
}

export const FORMATS: Readonly<Record<FormatName, Format>> = {
  'chat-completions': {
    path: '/chat/completions',
    // Without this a stream carries no usage.
    fixedFields: (stream) => ({ stream_options: stream ? { include_usage: true } : undefined }),
    writeRequest: writeChatCompletionsRequest,
    createReader: createChatCompletionsReader,
  },
  messages: {
    path: '/v1/messages',
    fixedFields: () => ({}),
    writeRequest: writeMessagesRequest,
    createReader: createMessagesReader,
  },
  responses: {
    path: '/responses',
    // Otherwise the prompt and the answer are kept in the donor's account.
    fixedFields: () => ({ store: false }),
    writeRequest: writeResponsesRequest,
    createReader: createResponsesReader,
  },
};
