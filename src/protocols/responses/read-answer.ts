import { asCount, asList, asObject, asText, isObject, type JsonObject, parseJson } from '../../common/json.js';
import { type AnswerEvent, type AnswerReader, type AnswerState, eventsOf, type ReportedUsage } from '../answer.js';

/** The events that carry a piece of output, and the parts of a whole response that do. */
const OUTPUT: ReadonlyMap<unknown, 'text' | 'reasoning'> = new Map([
  ['response.output_text.delta', 'text'],
  ['response.refusal.delta', 'text'],
  ['response.reasoning_text.delta', 'reasoning'],
  ['response.reasoning_summary_text.delta', 'reasoning'],
  ['output_text', 'text'],
  ['refusal', 'text'],
  ['reasoning_text', 'reasoning'],
  ['summary_text', 'reasoning'],
]);

const LAST_EVENT = /^response\.(completed|incomplete|failed)$/;

function readUsage(usage: JsonObject): ReportedUsage {
  const inputDetails = asObject(usage.input_tokens_details);
  return {
    promptTokens: asCount(usage.input_tokens),
    completionTokens: asCount(usage.output_tokens),
    cacheReadTokens: asCount(inputDetails.cached_tokens) ?? 0,
    cacheWriteTokens: asCount(inputDetails.cache_write_tokens) ?? 0,
    reasoningTokens: asCount(asObject(usage.output_tokens_details).reasoning_tokens) ?? 0,
  };
}

function readPiece(piece: JsonObject): AnswerEvent[] {
  const type = OUTPUT.get(piece.type);
  return type ? eventsOf(type, piece.delta ?? piece.text ?? piece.refusal) : [];
}

function readOutput(response: JsonObject): AnswerEvent[] {
  return asList(response.output)
    .map(asObject)
    .flatMap((item) => [...asList(item.summary), ...asList(item.content)])
    .flatMap((part) => readPiece(asObject(part)));
}

export function createResponsesReader(): AnswerReader {
  const state: AnswerState = {};
  let textHasCome = false;

  function finish(response: JsonObject, status: string): void {
    if (isObject(response.usage)) state.usage = readUsage(response.usage);
    if (response.error || status === 'failed') state.error ??= { error: response.error ?? {} };
    else if (status === 'completed') state.finishReason = 'stop';
    else if (status === 'incomplete') {
      const { reason } = asObject(response.incomplete_details);
      state.finishReason = reason === 'content_filter' ? 'content_filter' : 'length';
    }
  }

  return {
    state,
    readFrame(data: string): AnswerEvent[] {
      const event = asObject(parseJson(data));
      if (event.type === 'error' || event.error) state.error ??= event;
      if (event.type === 'response.output_item.added') state.generating = true;
      const status = LAST_EVENT.exec(asText(event.type))?.[1];
      if (status) {
        finish(asObject(event.response), status);
        // A server may send the text only with the last event.
        return textHasCome ? [] : readOutput(asObject(event.response)).filter(({ type }) => type === 'text');
      }
      const events = readPiece(event);
      textHasCome ||= events[0]?.type === 'text';
      return events;
    },
    readWhole(body: unknown): AnswerEvent[] {
      const response = asObject(body);
      finish(response, asText(response.status) || (Array.isArray(response.output) ? 'completed' : ''));
      return readOutput(response);
    },
  };
}
