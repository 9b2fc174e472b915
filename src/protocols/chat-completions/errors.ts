import type { JsonObject } from '../../common/json.js';
import type { ErrorReport } from '../incoming.js';
import { serverEvent } from '../pass-through.js';

const TYPES: Record<number, string> = { 401: 'authentication_error', 403: 'permission_error', 429: 'rate_limit_error' };

export function writeOpenaiError({ status, code, message, field }: ErrorReport): JsonObject {
  const type = TYPES[status] ?? (status >= 500 ? 'server_error' : 'invalid_request_error');
  return { error: { message, type, param: field ?? null, code } };
}

export function failChatCompletions(error: JsonObject): string {
  return serverEvent(undefined, JSON.stringify(error));
}
