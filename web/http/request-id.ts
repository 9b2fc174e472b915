import { randomUUID } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { pendingHeaders } from './reply-headers.js';

const HEADER = 'X-Request-Id';

/** Always our own: one that a caller sent could pose as another's in the log and the ledger. */
export function assignRequestId(response: ServerResponse): void {
  pendingHeaders(response).set(HEADER, randomUUID());
}

export function requestIdOf(response: ServerResponse | undefined): string | undefined {
  return response && pendingHeaders(response).get(HEADER);
}
