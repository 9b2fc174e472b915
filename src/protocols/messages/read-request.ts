import { TOKENS_PER_MESSAGE } from '../bounds.js';
import { type Chat, type Message, type Part, readContent, type ToolChoice, textOf } from '../chat.js';
import type { Incoming } from '../incoming.js';
import { compiled, parseInput } from '../input.js';
import { passFrames } from '../pass-through.js';
import { incomingFrom } from '../translate.js';
import { failMessages } from './errors.js';
import { type MessagesBlock, type MessagesRequest, messagesRequest } from './schema.js';
import { writeMessagesAnswer } from './write-answer.js';

const requestSchema = compiled(messagesRequest);

type Sent = { role: string; content: string | MessagesBlock[] };

/** What Anthropic adds to the system prompt when thinking is on. */
const THINKING_PREAMBLE = 64;

function readPart(block: MessagesBlock): Part | Part[] {
  if (block.type === 'text') return { type: 'text', text: block.text };
  if (block.type !== 'image') return [];
  const { source } = block;
  return { type: 'image', url: source.type === 'url' ? source.url : `data:${source.media_type};base64,${source.data}` };
}

function blocksOf({ content }: Sent): MessagesBlock[] {
  return typeof content === 'string' ? [] : content;
}

function readMessage(sent: Sent): Message {
  const message: Required<Message> = {
    role: sent.role === 'assistant' ? 'assistant' : 'user',
    content: readContent(sent.content, readPart),
    toolCalls: [],
    toolResults: [],
  };
  for (const block of blocksOf(sent)) {
    if (block.type === 'tool_use')
      message.toolCalls.push({ id: block.id, name: block.name, arguments: JSON.stringify(block.input) });
    if (block.type !== 'tool_result') continue;
    const content = readContent<MessagesBlock>(block.content, readPart);
    // The other formats have no flag for it.
    if (block.is_error) content.unshift({ type: 'text', text: 'The tool failed.' });
    message.toolResults.push({ callId: block.tool_use_id, content });
  }
  return message;
}

function readToolChoice(choice: MessagesRequest['tool_choice']): ToolChoice | undefined {
  if (choice?.type === 'tool') return { name: choice.name };
  return choice?.type === 'any' ? 'required' : choice?.type;
}

export function chatOfMessages(request: MessagesRequest): Chat {
  const { messages, tool_choice: choice, stop_sequences: stop } = request;
  const format = request.output_config?.format ?? request.output_format;
  const system = [request.system, ...messages.filter(({ role }) => role === 'system').map(({ content }) => content)];
  return {
    system: textOf(system.flatMap((content) => readContent<MessagesBlock>(content, readPart))),
    messages: messages.filter(({ role }) => role !== 'system').map(readMessage),
    temperature: request.temperature,
    topP: request.top_p,
    tools: request.tools?.map(({ name, description, input_schema: parameters, strict }) => ({
      name,
      description,
      parameters,
      strict,
    })),
    toolChoice: readToolChoice(choice),
    parallelToolCalls: choice?.disable_parallel_tool_use ? false : undefined,
    json: format && { schema: format.schema },
    stop: stop?.length ? stop : undefined,
  };
}

/** Thinking without a signature came from another provider, and Anthropic would refuse it. */
function withoutForeignThinking(message: Sent): Sent | Sent[] {
  if (typeof message.content === 'string') return message;
  const content = message.content.filter((block) => block.type !== 'thinking' || block.signature);
  return content.length > 0 ? { ...message, content } : [];
}

function extraTokensOf(messages: Sent[]): number {
  let tokens = messages.filter(({ role }) => role === 'system').length * TOKENS_PER_MESSAGE;
  for (const block of messages.flatMap(blocksOf)) {
    // The signature counts too: it holds the whole of the thinking that the text sums up.
    if (block.type.endsWith('thinking')) tokens += Buffer.byteLength(JSON.stringify(block));
  }
  return tokens;
}

export function readMessagesRequest(input: unknown): Incoming {
  const request = parseInput(requestSchema, input);
  const { model, stream = false, temperature: _temperature, top_p: _topP, output_format: format, ...rest } = request;
  const messages = request.messages.flatMap(withoutForeignThinking);
  const thinks = request.thinking !== undefined && request.thinking.type !== 'disabled';
  const config = request.output_config;
  return incomingFrom({
    model,
    stream,
    choices: 1,
    format: 'messages',
    body: { ...rest, messages, output_config: format ? { ...config, format: config?.format ?? format } : config },
    chat: chatOfMessages(request),
    outputLimit: request.max_tokens,
    extraTokens: extraTokensOf(messages) + (thinks ? THINKING_PREAMBLE : 0),
    fields: { stop: 'stop_sequences', messages: 'messages' },
    passThrough: () => ({ write: passFrames, end: passFrames, fail: failMessages }),
    translate: (name) => writeMessagesAnswer({ model: name, stream, thinks }),
  });
}
