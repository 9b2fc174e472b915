import { setMaxListeners } from 'node:events';
import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { shareSignal } from '../../src/common/abort.js';

/** The second keeps nginx from holding the events back. */
export const EVENT_STREAM_HEADERS = { 'Content-Type': 'text/event-stream; charset=utf-8', 'X-Accel-Buffering': 'no' };

/** Returns a promise while the caller is behind. One that reads nothing for `patienceMs` is cut off. */
export function writePatiently(response: ServerResponse, text: string, patienceMs: number): Promise<void> | void {
  if (response.destroyed || response.write(text)) return;
  return new Promise((resolve) => {
    const timer = setTimeout(() => response.destroy(), patienceMs);
    const resume = (): void => {
      clearTimeout(timer);
      response.off('drain', resume).off('close', resume);
      resolve();
    };
    response.on('drain', resume).on('close', resume);
  });
}

const KEEP_ALIVE_EVERY_MS = 10_000;
const COMMENT = ': keep-alive\n\n';

/** Keeps proxies and clients from giving up on a silent stream. It is no part of an answer, so the request can still fail over. */
export class KeepAlive {
  private readonly response: ServerResponse;
  private readonly text: string;
  private timer: NodeJS.Timeout | undefined;

  constructor(response: ServerResponse, text = COMMENT) {
    this.response = response;
    this.text = text;
  }

  /** For the first provider call. Until then the headers wait, so that a refusal is a real HTTP error. */
  start(): void {
    this.timer ??= setInterval(() => {
      const { response } = this;
      if (response.destroyed || response.writableEnded || response.writableNeedDrain) return;
      if (!response.headersSent) response.writeHead(200, EVENT_STREAM_HEADERS);
      response.write(this.text);
    }, KEEP_ALIVE_EVERY_MS);
  }

  noteOutput(): void {
    this.timer?.refresh();
  }

  stop(): void {
    clearInterval(this.timer);
  }
}

/** Kept on the connection, whose requests can share it: in HTTP/1.1, hanging up means closing it. */
const HANG_UP = Symbol('hang-up signal');

export function hangUpSignal({ req }: ServerResponse): AbortSignal {
  const socket: Socket & { [HANG_UP]?: AbortSignal } = req.socket;
  if (socket.destroyed) return AbortSignal.abort();
  if (socket[HANG_UP]) return socket[HANG_UP];
  const controller = new AbortController();
  // A batch, or pipelined requests, listen many times over.
  setMaxListeners(0, controller.signal);
  shareSignal(controller.signal);
  socket.once('close', () => controller.abort());
  socket[HANG_UP] = controller.signal;
  return controller.signal;
}
