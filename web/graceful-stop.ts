import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Server, Socket } from 'node:net';
import { SECOND } from '../src/common/clock.js';
import { Roster } from '../src/common/roster.js';
import { Refusal } from '../src/wording/refusal.js';

/** How long a caller who is still sending its request, or not reading a finished answer, can delay the stop. */
const PATIENCE_MS = 5 * SECOND;

export interface GracefulStop {
  /** While this is true, a new request must be refused: the stop does not wait for it. */
  readonly begun: boolean;
  stop(otherWork?: Promise<unknown>): Promise<void>;
}

export function stoppingRefusal(): Refusal {
  return new Refusal('pool_busy', ({ requestRefusals }) => requestRefusals.restarting);
}

/** The port stays open until the running answers have finished, so that a probe is told of the stop. */
export function gracefulStop(server: Server): GracefulStop {
  const open = new Roster<ServerResponse>();
  // `closeAllConnections` would miss those that have not finished a TLS handshake.
  const sockets = new Set<Socket>();
  let stopped: Promise<void> | undefined;
  let onDrained: (() => void) | undefined;
  /** Connections that have sent a request before the last one's answer. */
  const pipelining = new WeakSet<Socket>();

  function noteEnd(response: ServerResponse, place?: number): void {
    open.remove(response, place);
    if (!stopped) return;
    response.req.socket.end();
    if (open.size === 0) onDrained?.();
  }

  server.on('connection', (socket) => {
    sockets.add(socket);
    socket.once('close', () => sockets.delete(socket));
  });

  server.on('request', ({ socket }: IncomingMessage, response: ServerResponse) => {
    if (stopped) return void response.setHeader('Connection', 'close');
    const place = open.add(response);
    response.on('close', () => noteEnd(response, place));
    if (response.socket || pipelining.has(socket)) return;
    pipelining.add(socket);
    // A response that still waits for its turn on the connection is never told that the connection has gone.
    socket.once('close', () => {
      for (const waiting of open.items()) if (waiting.req.socket === socket) noteEnd(waiting);
    });
  });

  function dropStragglers(): void {
    for (const response of open.items()) if (!response.req.complete || response.writableEnded) response.destroy();
  }

  async function stop(otherWork?: Promise<unknown>): Promise<void> {
    for (const response of open.items()) if (!response.headersSent) response.setHeader('Connection', 'close');
    const timer = setInterval(dropStragglers, PATIENCE_MS);
    if (open.size > 0) {
      await new Promise<void>((resolve) => {
        onDrained = resolve;
      });
    }
    clearInterval(timer);
    await otherWork;
    const closed = new Promise((resolve) => server.close(resolve));
    for (const socket of sockets) socket.destroy();
    await closed;
  }

  return {
    get begun(): boolean {
      return stopped !== undefined;
    },
    stop: (otherWork) => (stopped ??= stop(otherWork)),
  };
}
