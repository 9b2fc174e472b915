import type { JsonObject } from '../../common/json.js';
import { type FinishReason, type Frame, newId } from '../answer.js';
import { type Block, Blocks, type BlockWriter } from '../blocks.js';
import type { Ending, ReplyWriter } from '../incoming.js';
import { passFrames, typedEvent } from '../pass-through.js';
import { failResponses } from './errors.js';
import type { ResponsesRequest } from './schema.js';

const INCOMPLETE: Partial<Record<FinishReason, string>> = {
  length: 'max_output_tokens',
  content_filter: 'content_filter',
};

/** How each kind of block is named in its item's id and in its events. */
const NAMES = {
  text: { prefix: 'msg', text: 'output_text', part: 'content_part', place: { content_index: 0 } },
  reasoning: {
    prefix: 'rs',
    text: 'reasoning_summary_text',
    part: 'reasoning_summary_part',
    place: { summary_index: 0 },
  },
  tool_call: { prefix: 'fc', text: 'function_call_arguments', part: undefined, place: {} },
};

export function passResponses(): ReplyWriter {
  let sequence = 0;
  return {
    write(frames) {
      sequence += frames.length;
      return passFrames(frames);
    },
    end: passFrames,
    fail: (error) => failResponses(error, sequence),
  };
}

function writePart({ type }: Block, text: string): JsonObject {
  return type === 'text'
    ? { type: 'output_text', text, annotations: [], logprobs: [] }
    : { type: 'summary_text', text };
}

function writeItem(block: Block, id: string, done: boolean): JsonObject {
  const status = done ? 'completed' : 'in_progress';
  if (block.type === 'tool_call')
    return {
      id,
      type: 'function_call',
      status,
      call_id: block.id,
      name: block.name,
      arguments: done ? block.text : '',
    };
  const parts = done ? [writePart(block, block.text)] : [];
  return block.type === 'text'
    ? { id, type: 'message', status, role: 'assistant', content: parts }
    : { id, type: 'reasoning', summary: parts };
}

function writeUsage({ usage }: Ending): JsonObject {
  return {
    input_tokens: usage.promptTokens,
    input_tokens_details: { cached_tokens: usage.cacheReadTokens, cache_write_tokens: usage.cacheWriteTokens },
    output_tokens: usage.completionTokens,
    output_tokens_details: { reasoning_tokens: usage.reasoningTokens },
    total_tokens: usage.promptTokens + usage.completionTokens,
  };
}

function blockEvents(
  event: (type: string, fields: object) => string,
  idOf: (block: Block, index: number) => string,
): BlockWriter {
  const about = (block: Block, index: number): object => ({
    item_id: idOf(block, index),
    output_index: index,
    ...NAMES[block.type].place,
  });
  const item = (step: string, block: Block, index: number): string =>
    event(`output_item.${step}`, { output_index: index, item: writeItem(block, idOf(block, index), step === 'done') });
  const logprobs = ({ type }: Block): object => (type === 'text' ? { logprobs: [] } : {});

  function part(step: string, block: Block, index: number): string {
    const name = NAMES[block.type].part;
    return name
      ? event(`${name}.${step}`, { ...about(block, index), part: writePart(block, step === 'done' ? block.text : '') })
      : '';
  }

  return {
    open: (block, index) => item('added', block, index) + part('added', block, index),
    delta: (block, index, delta) =>
      event(`${NAMES[block.type].text}.delta`, { ...about(block, index), delta, ...logprobs(block) }),
    close(block, index) {
      const whole = block.type === 'tool_call' ? { name: block.name, arguments: block.text } : { text: block.text };
      const done = event(`${NAMES[block.type].text}.done`, { ...about(block, index), ...whole, ...logprobs(block) });
      return done + part('done', block, index) + item('done', block, index);
    },
  };
}

export function writeResponsesAnswer(request: ResponsesRequest, model: string, created: number): ReplyWriter {
  const id = newId('');
  const {
    instructions = null,
    temperature = null,
    top_p = null,
    tools = [],
    tool_choice = 'auto',
    parallel_tool_calls = true,
  } = request;
  const begun = {
    ...{ id: `resp_${id}`, object: 'response', created_at: created, model, status: 'in_progress', output: [] },
    ...{ error: null, incomplete_details: null, usage: null, metadata: null, store: false },
    ...{ instructions, temperature, top_p, tools, tool_choice, parallel_tool_calls },
  };
  let sequence = 0;
  const event = (type: string, fields: object): string =>
    typedEvent(`response.${type}`, { sequence_number: sequence++, ...fields });
  const idOf = ({ type }: Block, index: number): string => `${NAMES[type].prefix}_${id}_${index}`;
  const blocks = new Blocks(request.stream ? blockEvents(event, idOf) : undefined);

  function write(frames: Frame[]): string {
    const opens = request.stream && sequence === 0;
    return (
      (opens ? event('created', { response: begun }) + event('in_progress', { response: begun }) : '') +
      blocks.add(frames)
    );
  }

  function end(closing: Frame[], ending: Ending): string {
    const events = write(closing) + blocks.finish();
    const reason = INCOMPLETE[ending.finishReason];
    const status = reason ? 'incomplete' : 'completed';
    const output = blocks.all.map((block, index) => writeItem(block, idOf(block, index), true));
    const response = {
      ...begun,
      status,
      output,
      incomplete_details: reason ? { reason } : null,
      usage: writeUsage(ending),
    };
    return request.stream ? events + event(status, { response }) : JSON.stringify(response);
  }

  return { write, end, fail: (error) => failResponses(error, sequence) };
}
