import { closeSync, fdatasync, openSync } from 'node:fs';
import { promisify } from 'node:util';
import { messageOf } from '../common/errors.js';
import { StoreUnavailable } from './store.js';

const flushFile = promisify(fdatasync);

/**
 * Makes SQLite's commits durable. `synchronous = FULL` differs from `NORMAL` only by this flush of the WAL after each
 * commit, but makes it on the event loop, which then stands still for as long as the disk is busy.
 */
export class WalFlusher {
  /** SQLite takes no locks on the WAL, so closing this drops none. */
  private readonly descriptor: number;
  private failure: StoreUnavailable | undefined;
  private isClosed = false;
  private latest: Promise<void> = Promise.resolve();
  /** The flush that waits for its turn. It covers every commit that is made before it begins. */
  private next: Promise<void> | undefined;

  /** The WAL exists from a connection's first read until the last connection closes. */
  constructor(walFile: string) {
    this.descriptor = openSync(walFile, 'r+');
  }

  /** A failed flush may have left a gap in the WAL, and after a power cut SQLite would drop every commit behind it. */
  refuseIfFailed(): void {
    if (this.failure) throw this.failure;
  }

  /** Resolves once all that has been committed is on disk. Flushes take turns, as only one is told of a disk's error. */
  flush(): Promise<void> {
    const flush = (): Promise<void> => this.flushNow();
    this.next ??= this.latest.then(flush, flush);
    this.latest = this.next;
    return this.next;
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.latest]);
    if (this.isClosed) return;
    this.isClosed = true;
    this.failure = new StoreUnavailable('The database is closed.');
    closeSync(this.descriptor);
  }

  private async flushNow(): Promise<void> {
    this.next = undefined;
    this.refuseIfFailed();
    try {
      await flushFile(this.descriptor);
    } catch (cause) {
      const message = `The database cannot be written to disk (${messageOf(cause)}). Check the disk, and restart Keypool.`;
      this.failure = new StoreUnavailable(message, { cause });
      throw this.failure;
    }
  }
}
