export type FinishReason = 'stop' | 'length' | 'tool_calls' | 'content_filter';

/** A piece of generated output in no provider's format. */
export type AnswerEvent = { type: 'text'; text: string } | { type: 'reasoning'; text: string };

/** The provider's own figures. One that is missing or makes no sense is undefined. */
export interface ReportedUsage {
  /** Cached tokens included. */
  promptTokens: number | undefined;
  /** Reasoning included. */
  completionTokens: number | undefined;
  cacheReadTokens: number;
  cacheWriteTokens: number;
  reasoningTokens: number;
}

/** What is known of an answer so far. A format's reader fills it in. */
export interface AnswerState {
  /** Set only by a frame that really ends the answer; a stream that closes without one was cut. */
  finishReason?: FinishReason;
  usage?: ReportedUsage;
  /** The model has begun to write, even if only reasoning that it does not show. */
  generating?: boolean;
  /** An error that arrived inside a 200, as a body of the provider's usual shape. */
  error?: unknown;
}

/** Reads one answer, either frame by frame or whole. */
export interface AnswerReader {
  readonly state: AnswerState;
  /** Takes the data of one server-sent event. */
  readFrame(data: string): AnswerEvent[];
  readWhole(body: unknown): AnswerEvent[];
}

export function eventsOf(type: 'text' | 'reasoning', text: unknown): AnswerEvent[] {
  return typeof text === 'string' && text !== '' ? [{ type, text }] : [];
}

/** One server-sent event, or a whole reply: as the provider sent it, and what it means. */
export interface Frame {
  /** True for a whole reply, which a provider may send even where a stream was asked for. */
  whole: boolean;
  name: string | undefined;
  data: string;
  events: AnswerEvent[];
}
