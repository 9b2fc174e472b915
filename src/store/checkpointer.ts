import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type Database from 'better-sqlite3';
import { MINUTE } from '../common/clock.js';
import { packageRoot } from '../common/package.js';
import type { Db } from './store.js';

/** Checkpoints are rare on purpose: commits rewrite the same pages, and a checkpoint copies each page only once. */
const WAL_BYTES = 32 * 1024 * 1024;
/** Asking for the WAL's length takes a lock, so it is not done after every commit. */
const COMMITS_PER_LOOK = 8;
const IDLE_MS = MINUTE;

/**
 * Copies SQLite's WAL into the database file on a thread of its own. SQLite would do that within a commit, and stop
 * the event loop for as long as it takes.
 */
export class Checkpointer {
  private readonly database: Database.Database;
  private readonly db: Db;
  private readonly pagesPerCheckpoint: number;
  private readonly walState: Database.Statement<[], { log: number }>;
  /** The WAL's length in pages when the last checkpoint began. A long reader can keep the WAL from starting again. */
  private lastLength = 0;
  private commits = 0;
  private worker: Worker | undefined;
  private idle: NodeJS.Timeout | undefined;
  private running: Promise<void> | undefined;

  constructor(database: Database.Database, db: Db) {
    this.database = database;
    this.db = db;
    this.pagesPerCheckpoint = WAL_BYTES / Number(database.pragma('page_size', { simple: true }));
    this.walState = database.prepare('pragma wal_checkpoint(noop)');
    // SQLite's own checkpoint remains for when the thread fails.
    database.pragma(`wal_autocheckpoint = ${2 * this.pagesPerCheckpoint}`);
  }

  /** Starts a checkpoint if one is due. It never throws, since the commit has been made. */
  afterCommit(): void {
    if (this.running || ++this.commits % COMMITS_PER_LOOK !== 0) return;
    const length = this.walLength();
    if (length < this.lastLength) this.lastLength = 0;
    if (length - this.lastLength < this.pagesPerCheckpoint) return;
    this.lastLength = length;
    this.running = this.checkpoint().finally(() => {
      this.running = undefined;
    });
  }

  async close(): Promise<void> {
    await this.running;
    await this.stopWorker();
  }

  private walLength(): number {
    try {
      return Math.max(0, this.walState.get()?.log ?? 0);
    } catch {
      return this.lastLength;
    }
  }

  private async checkpoint(): Promise<void> {
    clearTimeout(this.idle);
    try {
      await this.copyPages();
      // The WAL starts again only once all of it is copied, so writes wait while the newest few pages are copied.
      await this.db.connection().execute(() => this.copyPages());
      this.worker?.unref();
      this.idle = setTimeout(() => this.stopWorker(), IDLE_MS).unref();
    } catch {
      // Nothing is lost: the pages stay in the WAL. A fault of the disk is reported by the next write.
      await this.stopWorker();
    }
  }

  private async copyPages(): Promise<void> {
    this.worker ??= new Worker(join(packageRoot, 'dist/src/store/checkpoint-worker.js'), { execArgv: [] });
    this.worker.ref();
    this.worker.postMessage(this.database.name);
    await once(this.worker, 'message');
  }

  private async stopWorker(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    clearTimeout(this.idle);
    await worker?.terminate();
  }
}
