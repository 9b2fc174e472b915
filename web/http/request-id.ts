import { randomUUID } from 'node:crypto';
import type { ServerResponse } from 'node:http';

const HEADER = 'X-Request-Id';

/** Always our own: one that a caller sent could pose as another's in the log and the ledger. */
export function assignRequestId(response: ServerResponse): void {
  response.setHeader(HEADER, randomUUID());
}

export function requestIdOf(response: ServerResponse | undefined): string | undefined {
  return response?.getHeader(HEADER)?.toString();
}
