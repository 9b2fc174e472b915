import type { JsonObject } from '../common/json.js';
import type { FinishReason, Frame } from './answer.js';
import type { ImageBound } from './bounds.js';
import type { Chat } from './chat.js';
import type { CallFormatName, FormatName } from './format.js';
import type { Lookups } from './lookups.js';
import type { ReasoningByCall } from './reasoning/sent-back.js';

/** A request in one target's format. */
export interface Payload {
  format: CallFormatName;
  /** Without the model, the output limit and streaming, which belong to each call. */
  body: JsonObject;
  /** The most tokens that its prompt can be. */
  promptTokens: number;
  /** The prompt in no provider's format. Embeddings have none. */
  chat?: Chat;
  /** The part of `promptTokens` that is for what `body` has and `chat` has not, such as reasoning that was sent back. */
  extraTokens?: number;
  /** The paths of what the caller sent and `body` leaves out, in the caller's own names, such as `tools[2]`. */
  dropped?: readonly string[];
}

/** What a request must know of the target that it is written for. */
export interface Addressee {
  format: FormatName;
  imageTokens: ImageBound;
  /** The target caches only what is marked. Any other may refuse a mark that its caller did not write for it. */
  needsCacheMarks?: boolean | undefined;
}

/** How an answer ended, and what it was charged. */
export interface Ending {
  finishReason: FinishReason;
  usage: {
    promptTokens: number;
    completionTokens: number;
    cacheReadTokens: number;
    cacheWriteTokens: number;
    reasoningTokens: number;
  };
}

/** Words one answer in its caller's format. */
export interface ReplyWriter {
  /** The server-sent events for some frames of a stream. They may come to nothing. */
  write(frames: Frame[]): string;
  /** The last events of a stream, or the whole JSON body. */
  end(closing: Frame[], ending: Ending): string;
  /** The event that reports a stream as broken. `error` is a body from `ClientFormat.writeError`. */
  fail(error: JsonObject): string;
}

/** A client's request, checked and holding only what may be forwarded. */
export interface Incoming {
  /** Embeddings have none. */
  format?: FormatName;
  reasoningByCall?: () => ReasoningByCall;
  model: string | undefined;
  stream: boolean;
  /** The caller's own limit for each choice. Zero where nothing is generated. */
  outputLimit: number | undefined;
  choices: number;
  /** Throws a `Refusal` where that format cannot express the request. */
  payloadFor(addressee: Addressee): Payload;
  /** `model` is the pool's name for it, and `created` is in Unix seconds. */
  replyFrom(format: CallFormatName, model: string, created: number): ReplyWriter;
}

export interface ErrorReport {
  status: number;
  /** Keypool's own code, such as `pool_empty`. */
  code: string;
  message: string;
  field: string | undefined;
}

/** How to speak one wire format to a client. */
export interface ClientFormat {
  /** Throws a `Refusal` that names the field at fault. */
  readRequest(body: unknown, lookups?: Lookups): Incoming;
  writeError(report: ErrorReport): JsonObject;
}
