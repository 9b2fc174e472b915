import { Agent, type Dispatcher, EnvHttpProxyAgent } from 'undici';
import type { ProxyConfig } from '../config/types.js';

export type ReplyHeaders = Record<string, string | string[] | undefined>;

export interface HttpRequest {
  origin: string;
  /** With its query. */
  path: string;
  method: string;
  headers: Record<string, string>;
  body: string | null;
}

/** Reading pauses at this many unread bytes, so that a slow caller slows the provider. */
const UNREAD_LIMIT = 64 * 1024;
const CONNECT_TIMEOUT_MS = 10_000;

/** Keeps connections alive and follows no redirect. Time limits are left to the request path. */
export function createAgent(proxy: ProxyConfig | undefined): Dispatcher {
  const options = { headersTimeout: 0, bodyTimeout: 0, connect: { timeout: CONNECT_TIMEOUT_MS } };
  return proxy ? new EnvHttpProxyAgent({ ...options, ...proxy }) : new Agent(options);
}

/** One HTTP request and its reply. Unlike `fetch`, it knows whether a failed request had left this machine. */
export class Exchange implements Dispatcher.DispatchHandler {
  /** From here on the provider may bill for the request. */
  sent = false;
  /** Zero until the headers have come. */
  status = 0;
  headers: ReplyHeaders = {};
  private controller: Dispatcher.DispatchController | undefined;
  private unread: Buffer[] = [];
  private unreadBytes = 0;
  private ended = false;
  private failure: Error | undefined;
  private wake: (() => void) | undefined;

  /** Resolves when the reply's headers have come. */
  async start(agent: Dispatcher, request: HttpRequest): Promise<void> {
    if (this.failure) throw this.failure;
    agent.dispatch(request, this);
    while (this.status === 0) await this.progress();
  }

  /** All that has come since the last read, or undefined at the end. What came before a failure is returned first. */
  async read(): Promise<Buffer | undefined> {
    while (this.unread.length === 0) {
      if (this.ended) return undefined;
      await this.progress();
    }
    const bytes = this.unread.length === 1 ? this.unread[0] : Buffer.concat(this.unread);
    this.unread = [];
    this.unreadBytes = 0;
    this.controller?.resume();
    return bytes;
  }

  abort(reason: Error): void {
    if (this.ended || this.failure) return;
    this.failure = reason;
    this.controller?.abort(reason);
    this.wake?.();
  }

  /** Drops the connection, unless the reply has been read to its end. */
  close(): void {
    if (!this.ended) this.abort(new Error('The reply is no longer wanted.'));
  }

  private progress(): Promise<void> {
    if (this.failure) return Promise.reject(this.failure);
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }

  onRequestStart(controller: Dispatcher.DispatchController): void {
    this.controller = controller;
    if (this.failure) controller.abort(this.failure);
    else this.sent = true;
  }

  onResponseStart(_controller: Dispatcher.DispatchController, status: number, headers: ReplyHeaders): void {
    if (status < 200) return;
    this.status = status;
    this.headers = headers;
    this.wake?.();
  }

  onResponseData(controller: Dispatcher.DispatchController, chunk: Buffer): void {
    this.unread.push(chunk);
    this.unreadBytes += chunk.length;
    if (this.unreadBytes >= UNREAD_LIMIT) controller.pause();
    this.wake?.();
  }

  onResponseEnd(): void {
    this.ended = true;
    this.wake?.();
  }

  onResponseError(_controller: Dispatcher.DispatchController, error: Error): void {
    this.failure ??= error;
    this.wake?.();
  }
}

/** The rest of the reply as text. Throws past `limit` bytes. */
export async function readText(exchange: Exchange, limit: number): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for (let chunk = await exchange.read(); chunk; chunk = await exchange.read()) {
    size += chunk.length;
    if (size > limit) throw new Error('The reply is too large.');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}
