import { asList, asObject, asText, type JsonObject } from '../common/json.js';
import type { ReplyHeaders } from './transport.js';

/** A provider's error, whichever envelope it came in. Its text can quote the key, so it never leaves this folder raw. */
export interface ProviderError {
  /** Undefined for an error inside a 200 that names no status of its own. */
  status: number | undefined;
  /** Every machine-readable name in it: type, code, status, reason. */
  codes: string[];
  message: string;
  /** The innermost error object. */
  fields: JsonObject;
  headers: ReplyHeaders;
}

export function readProviderError(httpStatus: number, headers: ReplyHeaders, body: unknown): ProviderError {
  const envelope = asObject(Array.isArray(body) ? body[0] : body);
  const fields = typeof envelope.error === 'object' ? asObject(envelope.error) : envelope;
  const statedStatus = typeof fields.code === 'number' && fields.code >= 400 ? fields.code : undefined;
  const codes = [
    fields.type,
    fields.code,
    fields.status,
    asObject(fields.details).error_code,
    ...asList(fields.details).map((detail) => asObject(detail).reason),
  ];
  return {
    status: httpStatus >= 300 ? httpStatus : statedStatus,
    codes: codes.map(asText).filter(Boolean),
    message: asText(fields.message) || asText(fields.Message) || asText(envelope.error),
    fields,
    headers,
  };
}
