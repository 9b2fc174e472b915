import type { JsonObject } from '../../common/json.js';
import type { ErrorReport } from '../incoming.js';
import { typedEvent } from '../pass-through.js';

const TYPES: Record<number, string> = {
  401: 'authentication_error',
  403: 'permission_error',
  404: 'not_found_error',
  413: 'request_too_large',
  429: 'rate_limit_error',
  503: 'overloaded_error',
  504: 'timeout_error',
};

export function writeAnthropicError({ status, code, message, field }: ErrorReport): JsonObject {
  const type = TYPES[status] ?? (status >= 500 ? 'api_error' : 'invalid_request_error');
  return { type: 'error', error: { type, message, details: { error_code: code, field } } };
}

export function failMessages(error: JsonObject): string {
  return typedEvent('error', error);
}
