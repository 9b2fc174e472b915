import type { JsonObject } from '../common/json.js';
import type { Target } from './catalogue.js';

interface RequestParts {
  target: Target;
  body: JsonObject;
  outputLimit: number;
  stream: boolean;
}

/** Adds what the pool decides for every call, last, so that nothing in the body can override it. */
export function completeRequest({ target, body, outputLimit, stream }: RequestParts): {
  path: string;
  body: JsonObject;
} {
  const { format, outputLimitField } = target.provider.preset;
  const complete: JsonObject = { ...body, model: target.model, [outputLimitField]: outputLimit, stream };
  if (format === 'messages') return { path: '/v1/messages', body: complete };
  // Without this a stream carries no usage.
  if (stream) complete.stream_options = { include_usage: true };
  return { path: '/chat/completions', body: complete };
}
