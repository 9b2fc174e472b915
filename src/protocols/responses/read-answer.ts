import { asCount, asList, asObject, asText, isObject, type JsonObject, parseJson } from '../../common/json.js';
import {
  type AnswerEvent,
  type AnswerReader,
  type AnswerState,
  argumentEvents,
  eventsOf,
  type ReportedUsage,
  toolCallEvent,
} from '../answer.js';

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

interface OpenCall {
  call: number;
  id: unknown;
  /** Of the arguments so far. */
  length: number;
}

function continueCall(open: OpenCall | undefined, text: string): AnswerEvent[] {
  if (open) open.length += text.length;
  return argumentEvents(open?.call, text);
}

export function createResponsesReader(): AnswerReader {
  const state: AnswerState = {};
  let textHasCome = false;
  /** By output index. */
  const calls = new Map<unknown, OpenCall>();

  /** An item comes when it begins, when it is done and with the last event. Only what is new counts. */
  function readCall(item: JsonObject, index: unknown): AnswerEvent[] {
    if (item.type !== 'function_call') return [];
    const text = asText(item.arguments);
    const known = calls.get(index) ?? [...calls.values()].find(({ id }) => id && id === item.call_id);
    if (known) return continueCall(known, text.slice(known.length));
    calls.set(index, { call: calls.size, id: item.call_id, length: text.length });
    return [toolCallEvent(calls.size - 1, item.call_id, item.name, text)];
  }

  function readOutput(response: JsonObject): AnswerEvent[] {
    return asList(response.output)
      .map(asObject)
      .flatMap((item, index) => [
        ...[...asList(item.summary), ...asList(item.content)].flatMap((part) => readPiece(asObject(part))),
        ...readCall(item, index),
      ]);
  }

  function finish(response: JsonObject, status: string): void {
    if (isObject(response.usage)) state.usage = readUsage(response.usage);
    if (response.error || status === 'failed') state.error ??= { error: response.error ?? {} };
    else if (status === 'completed') state.finishReason = calls.size > 0 ? 'tool_calls' : 'stop';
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
        const output = readOutput(asObject(event.response));
        finish(asObject(event.response), status);
        // A server may send the text only with the last event.
        return output.filter(({ type }) => type !== 'reasoning' && !(type === 'text' && textHasCome));
      }
      if (event.item) return readCall(asObject(event.item), event.output_index);
      if (event.type === 'response.function_call_arguments.delta')
        return continueCall(calls.get(event.output_index), asText(event.delta));
      const events = readPiece(event);
      textHasCome ||= events[0]?.type === 'text';
      return events;
    },
    readWhole(body: unknown): AnswerEvent[] {
      const response = asObject(body);
      const output = readOutput(response);
      finish(response, asText(response.status) || (Array.isArray(response.output) ? 'completed' : ''));
      return output;
    },
  };
}
