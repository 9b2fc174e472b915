import type { ServerResponse } from 'node:http';
import { setImmediate } from 'node:timers/promises';
import type { RawReply, Script } from './script.js';

export const EVENT_STREAM = 'text/event-stream; charset=utf-8';

/** One reply's connection. Nothing here waits any longer once the caller has gone. */
export class Wire {
  readonly closed: Promise<void>;
  gone = false;
  /** The caller closed the connection before the reply's end. */
  hungUp = false;
  script: Script = {};
  private wasReset = false;
  private readonly response: ServerResponse;

  constructor(response: ServerResponse) {
    this.response = response;
    this.closed = new Promise((resolve) =>
      response.once('close', () => {
        this.gone = true;
        this.hungUp = !this.wasReset && !response.writableEnded;
        resolve();
      }),
    );
  }

  async wait(event: Promise<unknown>): Promise<void> {
    await Promise.race([event, this.closed]);
  }

  begin(contentType: string, status = 200, headers = this.script.headers): void {
    this.response.writeHead(status, { 'content-type': contentType, ...headers });
  }

  async write(text: string): Promise<void> {
    const { splitBytes } = this.script;
    if (!splitBytes) return this.put(text);
    const bytes = Buffer.from(text);
    for (let start = 0; start < bytes.length && !this.gone; start += splitBytes) {
      await this.put(bytes.subarray(start, start + splitBytes));
      await setImmediate();
    }
  }

  async end(text = ''): Promise<void> {
    if (this.script.splitBytes) await this.write(text);
    this.response.end(this.script.splitBytes ? '' : text);
  }

  send({ status, headers, body = '' }: RawReply): Promise<void> {
    this.begin('application/json', status, headers ?? this.script.headers);
    return this.end(typeof body === 'string' ? body : JSON.stringify(body));
  }

  /** What has been written leaves first. */
  async reset(): Promise<void> {
    await this.wait(new Promise((resolve) => this.response.write('', resolve)));
    await setImmediate();
    if (this.gone) return;
    this.wasReset = true;
    this.response.socket?.resetAndDestroy();
  }

  private async put(data: string | Buffer): Promise<void> {
    if (this.gone || data.length === 0 || this.response.write(data)) return;
    await this.wait(new Promise((resolve) => this.response.once('drain', resolve)));
  }
}
