import { Pool } from 'undici';
import { ADMIN_TOKEN } from '../support/pool.js';
import type { KeypoolProcess, Sandbox } from '../support/process.js';

export interface Reply {
  /** Zero where none came. */
  status: number;
  text: string;
  requestId?: string;
}

export interface Memory {
  /** The heap and buffers after a collection, in bytes. */
  live: number;
  resident: number;
}

const WITH_PROBE = { NODE_OPTIONS: `--expose-gc --import ${new URL('memory-probe.mjs', import.meta.url)}` };

/** The built program through all of its lives. */
export class Program {
  readonly lives: KeypoolProcess[] = [];
  /** Settles once the current life has begun. */
  up: Promise<unknown> = Promise.resolve();
  /** When the current life began, by `Date.now()`. */
  startedAt = 0;
  private readonly sandbox: Sandbox;
  private readonly connections: Pool;
  private readonly onReply: (reply: Reply) => void;
  private samples = 0;

  constructor(sandbox: Sandbox, onReply: (reply: Reply) => void) {
    this.sandbox = sandbox;
    this.onReply = onReply;
    this.connections = new Pool(sandbox.url, { headersTimeout: 60_000, bodyTimeout: 60_000 });
  }

  get current(): KeypoolProcess {
    return this.lives[this.lives.length - 1];
  }

  async start(): Promise<void> {
    this.startedAt = Date.now();
    this.lives.push(await this.sandbox.start(WITH_PROBE));
  }

  killAndRestart(): void {
    this.current.kill('SIGKILL');
    this.up = this.current.exited.then(() => this.start());
  }

  /** A reply that breaks off is returned as far as it came. */
  async post(path: string, body: object, secret = ADMIN_TOKEN, signal?: AbortSignal): Promise<Reply> {
    await this.up;
    const reply: Reply = { status: 0, text: '' };
    let head = '';
    try {
      const headers = { authorization: `Bearer ${secret}`, 'content-type': 'application/json' };
      const sent = await this.connections.request({
        method: 'POST',
        path,
        headers,
        body: JSON.stringify(body),
        signal,
      });
      reply.status = sent.statusCode;
      reply.requestId = sent.headers['x-request-id']?.toString();
      head = JSON.stringify(sent.headers);
      for await (const text of sent.body.setEncoding('utf8')) reply.text += text;
    } catch {
      // Kills and hang-ups are part of the run. The share of whole replies is checked at its end.
    }
    this.onReply({ ...reply, text: head + reply.text });
    return reply;
  }

  async memory(): Promise<Memory> {
    this.current.kill('SIGUSR2');
    const [, live, resident] = await this.current.waitFor(
      new RegExp(`memory sample ${++this.samples}: (\\d+) (\\d+)\n`),
    );
    return { live: Number(live), resident: Number(resident) };
  }

  close(): Promise<void> {
    return this.connections.destroy();
  }
}
