import { closeSync, existsSync, mkdirSync, openSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import Database from 'better-sqlite3';
import { sql } from 'kysely';
import { errorCode, messageOf, SetupError } from '../common/errors.js';
import { Checkpointer } from './checkpointer.js';
import { createGroupCommit } from './group-commit.js';
import { migrate, refuseNewer } from './migrate.js';
import { openDatabase } from './sqlite-addon.js';
import { openKysely, prepareDirectly } from './sqlite-dialect.js';
import { type Db, type Store, StoreUnavailable } from './store.js';
import { WalFlusher } from './wal-flusher.js';

const LOCK_PATIENCE_MS = 5000;
/** SQLite's own wait blocks the event loop, so it is kept short and repeated. */
const BLOCKING_WAIT_MS = 10;
/** For a new file. It is small because a call changes a few short rows far apart, and each costs a page in the WAL. */
const PAGE_BYTES = 1024;
/** Room for the pages that 10,000 busy keys change. More would slow commits, after most of which SQLite walks its cache. */
const CACHE_BYTES = 24 * 1024 * 1024;
const UNAVAILABLE = /^SQLITE_(BUSY|LOCKED|FULL|IOERR|READONLY|CANTOPEN|CORRUPT|NOTADB|NOMEM)/;

export function databaseFile(dataDir: string): string {
  return join(dataDir, 'keypool.db');
}

/**
 * Reads the applied migrations without changing the file. Switching to WAL, or closing a writer after a crash, would.
 */
function migrationsIn(file: string): string[] {
  // Where there is no WAL, a read-only connection would leave an empty one behind.
  const database = openDatabase(file, { readonly: existsSync(`${file}-wal`), timeout: LOCK_PATIENCE_MS });
  try {
    if (!database.prepare("select 1 from sqlite_schema where name = 'kysely_migration'").get()) return [];
    return database.prepare<[], string>('select name from kysely_migration').pluck().all();
  } finally {
    database.close();
  }
}

function connect(file: string): { database: Database.Database; flusher: WalFlusher } {
  try {
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    createPrivately(file);
    refuseNewer(migrationsIn(file), 'sqlite');
    const database = openDatabase(file, { timeout: LOCK_PATIENCE_MS });
    database.pragma(`page_size = ${PAGE_BYTES}`);
    database.pragma('journal_mode = WAL');
    // `WalFlusher` adds the flush after each commit.
    database.pragma('synchronous = NORMAL');
    database.pragma(`cache_size = -${CACHE_BYTES / 1024}`);
    database.pragma('secure_delete = ON');
    database.pragma('temp_store = MEMORY');
    // The first read makes the WAL.
    database.pragma('schema_version');
    database.pragma(`busy_timeout = ${BLOCKING_WAIT_MS}`);
    // SQLite names the WAL after the real file, where the database is a link.
    return { database, flusher: new WalFlusher(`${realpathSync(file)}-wal`) };
  } catch (error) {
    if (error instanceof SetupError) throw error;
    throw new SetupError(`The database ${file} cannot be opened (${messageOf(error)}); check KEYPOOL_DATA_DIR.`);
  }
}

/** An existing file is left unopened: closing it would drop the locks of this process's other connections. */
function createPrivately(file: string): void {
  try {
    closeSync(openSync(file, 'wx', 0o600));
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
  }
}

async function whenUnlocked<Result>(attempt: () => Promise<Result>): Promise<Result> {
  const giveUpAt = performance.now() + LOCK_PATIENCE_MS;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof Database.SqliteError && UNAVAILABLE.test(error.code))) throw error;
      if (!error.code.startsWith('SQLITE_BUSY') || performance.now() > giveUpAt) {
        throw new StoreUnavailable(`The database cannot be written: ${error.message}.`, { cause: error });
      }
      await sleep(BLOCKING_WAIT_MS);
    }
  }
}

/** Writers that find the lock taken share one blocking wait, so that many of them cannot stall the event loop. */
function sharingLockWaits(transact: Store['transact']): Store['transact'] {
  let busy: { error: unknown; until: number } | undefined;
  return (write) =>
    whenUnlocked(async () => {
      if (busy && performance.now() < busy.until) throw busy.error;
      try {
        return await transact(write);
      } catch (error) {
        if (error instanceof Database.SqliteError && error.code.startsWith('SQLITE_BUSY')) {
          busy = { error, until: performance.now() + BLOCKING_WAIT_MS / 2 };
        }
        throw error;
      }
    });
}

/** `secure_delete` misses the stale copies that rows leave behind when they move between pages. Freed pages are zeroed. */
async function rewriteKeys(db: Db): Promise<void> {
  await sql`create temp table kept_keys as select * from llm_api_keys`.execute(db);
  await sql`delete from llm_api_keys`.execute(db);
  await sql`insert into llm_api_keys select * from kept_keys`.execute(db);
  await sql`drop table kept_keys`.execute(db);
}

export function openSqliteStore(file: string): Store {
  const { database, flusher } = connect(file);
  const { db, transact: runTransaction } = openKysely(database, () => checkpointer.afterCommit());
  const checkpointer: Checkpointer = new Checkpointer(database, db);
  const commit = sharingLockWaits(runTransaction);
  const transact: Store['transact'] = async (write) => {
    flusher.refuseIfFailed();
    const result = await commit(write);
    await flusher.flush();
    return result;
  };
  const groupCommit = createGroupCommit(transact);

  function emptyLog(): Promise<void> {
    return whenUnlocked(async () => {
      const { rows } = await sql<{ busy: number }>`pragma wal_checkpoint(truncate)`.execute(db);
      if (rows[0]?.busy) throw new Database.SqliteError('another process is reading it', 'SQLITE_BUSY');
    });
  }

  return {
    engine: 'sqlite',
    db,
    transact,
    batch: groupCommit.batch,
    prepare: (query) => prepareDirectly(database, query),
    async migrate(): Promise<void> {
      await whenUnlocked(() => migrate(db, 'sqlite'));
      await flusher.flush();
    },
    async scrubKeys(): Promise<void> {
      await transact(rewriteKeys);
      await emptyLog();
    },
    emptyLog,
    async close(): Promise<void> {
      await groupCommit.drained();
      await checkpointer.close();
      // Kysely closes only a connection that it has used.
      await sql`select 1`.execute(db);
      await flusher.close();
      await db.destroy();
    },
  };
}
