import type { IncomingMessage, ServerResponse } from 'node:http';
import { SECOND } from '../../src/common/clock.js';
import type { Core } from '../../src/core/core.js';
import type { Caller } from '../../src/limits/gate.js';
import { Refusal } from '../../src/wording/refusal.js';
import { BodyBudget, type Reservation } from './body-budget.js';
import { parseJsonBody } from './json-body.js';
import { hangUpSignal } from './streaming.js';

const KILOBYTE = 1024;
const MEGABYTE = 1024 * KILOBYTE;
/** A connection's own buffers hold this much, so making such a body wait would save nothing. */
const UNCOUNTED = 64 * KILOBYTE;
/** Bodies up to this size have a budget of their own, so that large ones cannot hold them up. */
const SMALL = MEGABYTE;
const SMALL_BUDGET = { capacity: 32 * MEGABYTE, share: 16 * MEGABYTE };
/** An upload that has room set aside must keep this pace, and may fall behind it by the grace. */
const SLOWEST = { bytesPerMs: (64 * KILOBYTE) / SECOND, graceMs: 10 * SECOND };
const RETRY_AFTER_MS = 5 * SECOND;

type Uploader = Pick<Caller, 'kind' | 'id'>;
type Reserve = (bytes: number) => Promise<Reservation>;

const cutShort = (): Refusal => new Refusal('invalid_request', 'The body did not arrive whole.');

/** One request's body. Parsed and rewritten, it takes several times its size until the request ends. */
export class Upload {
  private readonly request: IncomingMessage;
  private readonly limit: number;
  private readonly reserve: Reserve;
  private reservation: Reservation | undefined;

  constructor(request: IncomingMessage, limit: number, reserve: Reserve) {
    this.request = request;
    this.limit = limit;
    this.reserve = reserve;
  }

  /** Whatever its Content-Type says, since `curl -d` labels JSON as a form. */
  async json(): Promise<unknown> {
    if ((this.request.headers['content-encoding'] ?? 'identity') !== 'identity') {
      throw new Refusal('invalid_request', 'The body must not be compressed.');
    }
    const bytes = this.readIfWhole() ?? (await this.read());
    this.reservation?.arrived(bytes.length);
    return parseJsonBody(bytes);
  }

  /** Must be called when the request has ended, however it did. */
  release(): void {
    this.reservation?.release();
  }

  /** A short body comes with its headers, and needs no listeners. */
  private readIfWhole(): Buffer | undefined {
    const { request } = this;
    if (request.destroyed) throw cutShort();
    if (!request.complete || request.readableLength > UNCOUNTED) return undefined;
    return request.read() ?? Buffer.alloc(0);
  }

  private read(): Promise<Buffer> {
    const { request, limit } = this;
    const declared = Number(request.headers['content-length'] ?? 0);
    return new Promise((resolve, reject) => {
      let chunks: Buffer[] = [];
      let size = 0;
      let room = UNCOUNTED;
      let isOver = false;
      let pace: NodeJS.Timeout | undefined;

      const finish = (): void => {
        isOver = true;
        chunks = [];
        clearInterval(pace);
      };
      const fail = (error: unknown): void => {
        finish();
        reject(error);
        // The rest is read and dropped, or the caller might never get to read the refusal.
        request.resume();
      };
      const makeRoom = async (needed: number): Promise<void> => {
        if (needed > limit) throw new Refusal('too_large', `The body is larger than ${limit / MEGABYTE} MB.`);
        request.pause();
        clearInterval(pace);
        // A chunked body does not tell its size, so it is taken for a small one and then for the largest.
        room = declared || (needed <= SMALL ? SMALL : limit);
        const reservation = await this.reserve(room);
        if (isOver) return reservation.release();
        this.release();
        this.reservation = reservation;
        pace = watchPace(() => size, fail);
        request.resume();
      };

      request.on('data', (chunk: Buffer) => {
        if (isOver) return;
        size += chunk.length;
        chunks.push(chunk);
        if (size > room) makeRoom(size).catch(fail);
      });
      request.on('end', () => {
        resolve(chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks));
        finish();
      });
      request.on('error', () => fail(cutShort()));
      if (declared > room) makeRoom(declared).catch(fail);
    });
  }
}

/** Goes by ticks, not by the time, so that a busy process blames no caller. A fast start earns no right to stall. */
function watchPace(received: () => number, onTooSlow: (refusal: Refusal) => void): NodeJS.Timeout {
  let seen = received();
  let behindMs = 0;
  return setInterval(() => {
    behindMs = Math.max(0, behindMs + SECOND - (received() - seen) / SLOWEST.bytesPerMs);
    seen = received();
    if (behindMs >= SLOWEST.graceMs) onTooSlow(new Refusal('invalid_request', 'The body arrived too slowly.'));
  }, SECOND);
}

export type Uploads = (uploader: Uploader, response: ServerResponse) => Upload;

/** All routes share one bound on the bytes in flight, which is applied before they are read. */
export function createUploads({ config, clock }: Core): Uploads {
  const { http } = config;
  const small = new BodyBudget(SMALL_BUDGET);
  const large = new BodyBudget({ capacity: 1.5 * http.maxBodyBytes, share: http.maxBodyBytes });
  return ({ kind, id }, response) =>
    new Upload(response.req, http.maxBodyBytes, async (bytes) => {
      const budget = bytes <= SMALL ? small : large;
      const reservation = await budget.reserve(
        `${kind} ${id}`,
        bytes,
        config.pool.queueTimeoutMs,
        hangUpSignal(response),
      );
      if (reservation) return reservation;
      const retryAt = clock() + RETRY_AFTER_MS;
      throw new Refusal('pool_busy', 'Too many large requests are under way. Try again shortly.', { retryAt });
    });
}
