import type { ServerResponse } from 'node:http';
import type { CallStart } from '../../src/dispatch/request.js';
import { pendingHeaders } from './reply-headers.js';

const HEADER = 'X-Keypool-Output-Limit';

export function setOutputLimitHeader(response: ServerResponse, { loweredLimit }: CallStart): void {
  if (loweredLimit === undefined) pendingHeaders(response).delete(HEADER);
  else pendingHeaders(response).set(HEADER, String(loweredLimit));
}
