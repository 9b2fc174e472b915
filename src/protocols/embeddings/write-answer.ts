import { asList, asObject, parseJson } from '../../common/json.js';
import { failChatCompletions } from '../chat-completions/errors.js';
import type { ReplyWriter } from '../incoming.js';

function toBase64(vector: unknown): unknown {
  if (!Array.isArray(vector)) return vector;
  const bytes = Buffer.alloc(vector.length * Float32Array.BYTES_PER_ELEMENT);
  for (const [index, value] of vector.entries())
    bytes.writeFloatLE(Number(value), index * Float32Array.BYTES_PER_ELEMENT);
  return bytes.toString('base64');
}

export function writeEmbeddingsAnswer(model: string, encoding: 'float' | 'base64'): ReplyWriter {
  return {
    write: () => '',
    end([reply], { usage: { promptTokens } }) {
      const body = asObject(parseJson(reply?.data ?? ''));
      const data = asList(body.data)
        .map(asObject)
        .map(({ index, embedding }, position) => ({
          object: 'embedding',
          index: index ?? position,
          embedding: encoding === 'base64' ? toBase64(embedding) : embedding,
        }));
      const usage = { prompt_tokens: promptTokens, total_tokens: promptTokens };
      return JSON.stringify({ object: 'list', model: body.model ?? model, data, usage });
    },
    fail: failChatCompletions,
  };
}
