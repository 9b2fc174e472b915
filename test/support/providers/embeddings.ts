import { createHash } from 'node:crypto';
import { countTokens } from './tokens.js';

const DIMENSIONS = 8;

export function embeddingOf(input: unknown): number[] {
  const digest = createHash('sha256').update(JSON.stringify(input)).digest();
  return [...digest.subarray(0, DIMENSIONS)].map((byte) => byte / 128 - 1);
}

/** An input is a text or a list of token ids; a request has one, or a list of them. */
export function embed(body: Record<string, unknown>): { data: object[]; tokens: number } {
  const inputs: unknown[] = Array.isArray(body.input) && typeof body.input[0] !== 'number' ? body.input : [body.input];
  const encode = (vector: number[]): unknown =>
    body.encoding_format === 'base64' ? Buffer.from(new Float32Array(vector).buffer).toString('base64') : vector;
  return {
    data: inputs.map((input, index) => ({ object: 'embedding', index, embedding: encode(embeddingOf(input)) })),
    tokens: inputs.reduce((sum: number, input) => sum + (Array.isArray(input) ? input.length : countTokens(input)), 0),
  };
}
