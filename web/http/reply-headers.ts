import { ServerResponse } from 'node:http';

/** Headers that wait for their reply to begin. Until then they can be set again, or taken back, at little cost. */
type PendingHeaders = Map<string, string>;

const PENDING = Symbol('pending headers');

type Reply = ServerResponse & { [PENDING]?: PendingHeaders };

const { writeHead } = ServerResponse.prototype;

/** Node calls `writeHead` however a reply begins. Headers that it gets in one list skip the bookkeeping of `setHeader`. */
function writeHeadWithPending(this: Reply, status: number, ...others: unknown[]): Reply {
  const list: string[] = [];
  for (const [name, value] of this[PENDING] ?? []) {
    if (others.length === 0) list.push(name, value);
    else this.setHeader(name, value);
  }
  return Reflect.apply(writeHead, this, others.length === 0 ? [status, list] : [status, ...others]);
}

/** For the headers that most replies carry. What is set after the reply has begun is not sent. */
export function pendingHeaders(response: Reply): PendingHeaders {
  if (!response[PENDING]) {
    response[PENDING] = new Map();
    response.writeHead = writeHeadWithPending;
  }
  return response[PENDING];
}
