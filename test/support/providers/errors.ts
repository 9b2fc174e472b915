import type { RawReply } from './script.js';

export type Vendor = 'openai' | 'anthropic';

export function openaiError(status: number, type: string, code: string | null, message: string): RawReply {
  return { status, body: { error: { message, type, param: null, code } } };
}

function anthropicError(status: number, type: string, message: string): RawReply {
  return { status, body: { type: 'error', error: { type, message }, request_id: 'req_fake' } };
}

/** OpenAI's quotes the ends of the key; Anthropic's does not. */
export function badKey(vendor: Vendor, key = ''): RawReply {
  if (vendor === 'anthropic') return anthropicError(401, 'authentication_error', 'invalid x-api-key');
  const shown = `${key.slice(0, 8)}${'*'.repeat(Math.max(key.length - 12, 3))}${key.slice(-4)}`;
  return openaiError(401, 'invalid_request_error', 'invalid_api_key', `Incorrect API key provided: ${shown}.`);
}

export function badRequest(vendor: Vendor, message: string, status = 400): RawReply {
  if (vendor === 'openai') return openaiError(status, 'invalid_request_error', null, message);
  return anthropicError(status, status === 404 ? 'not_found_error' : 'invalid_request_error', message);
}

export function outOfCredit(vendor: Vendor): RawReply {
  return vendor === 'openai'
    ? openaiError(429, 'insufficient_quota', 'insufficient_quota', 'You exceeded your current quota.')
    : anthropicError(400, 'invalid_request_error', 'Your credit balance is too low to access the API.');
}

export function rateLimited(vendor: Vendor, waitSeconds: number): RawReply {
  const reply =
    vendor === 'openai'
      ? openaiError(429, 'requests', 'rate_limit_exceeded', 'Rate limit reached in organization org-fake.')
      : anthropicError(429, 'rate_limit_error', 'This request would exceed your rate limit.');
  return { ...reply, headers: { 'retry-after': String(waitSeconds) } };
}

export const OVERLOAD = {
  openai: { type: 'service_unavailable_error', code: 'server_is_overloaded', message: 'The server is overloaded.' },
  anthropic: { type: 'overloaded_error', message: 'Overloaded' },
};

export function overloaded(vendor: Vendor): RawReply {
  if (vendor === 'openai') return { status: 503, body: { error: OVERLOAD.openai } };
  return anthropicError(529, OVERLOAD.anthropic.type, OVERLOAD.anthropic.message);
}
