import { execFileSync } from 'node:child_process';
import { closeSync, copyFileSync, existsSync, openSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { precompile } from '../../src/store/precompile.js';
import { databaseFile, openSqliteStore } from '../../src/store/sqlite.js';
import { WalFlusher } from '../../src/store/wal-flusher.js';
import { waitFor } from '../support/discord/wait.js';
import { usePool } from '../support/use-pool.js';

/** Keeps all of Node's threads for files busy, as a slow disk would. Returns what frees them. */
function stallDisk(folder) {
  const pipe = join(folder, 'pipe');
  execFileSync('mkfifo', [pipe]);
  const waiting = Array.from({ length: Number(process.env.UV_THREADPOOL_SIZE ?? 4) }, () => open(pipe, 'r'));
  return async () => {
    const writer = openSync(pipe, 'r+');
    for (const reader of await Promise.all(waiting)) await reader.close();
    closeSync(writer);
  };
}

test.each(['transact', 'batch'])('%s resolves only after its flush, and the event loop runs meanwhile', async (way) => {
  const { core, dir } = await usePool();
  const { store } = core;
  expect((await sql`pragma journal_mode`.execute(store.db)).rows).toEqual([{ journal_mode: 'wal' }]);
  // With less, a checkpoint would not be flushed.
  expect((await sql`pragma synchronous`.execute(store.db)).rows).toEqual([{ synchronous: 1 }]);
  const resume = stallDisk(dir);
  let isDone = false;
  const writing = store[way]((db) => db.insertInto('settings').values({ name: 'a', value: 'b' }).execute()).then(() => {
    isDone = true;
  });
  await waitFor(() => store.db.selectFrom('settings').selectAll().where('name', '=', 'a').executeTakeFirst());
  await sleep(20);
  const wasDone = isDone;
  await resume();
  await writing;
  expect(wasDone).toBe(false);
});

test('a commit that is made during a flush waits for the next one, and others share that', async () => {
  const { dir } = await usePool();
  writeFileSync(join(dir, 'wal'), '');
  const flusher = new WalFlusher(join(dir, 'wal'));
  const resume = stallDisk(dir);
  const underWay = flusher.flush();
  await sleep(5);
  const [second, third] = [flusher.flush(), flusher.flush()];
  await resume();
  await flusher.close();
  expect([second === underWay, second === third]).toEqual([false, true]);
});

test('a read waits for a write that is under way, and sees nothing of one that fails', async () => {
  const pool = await usePool();
  const { store, audit } = pool.core;
  await pool.addKey();
  await pool.ask('Hello?');
  let reads = Promise.resolve([]);
  const failing = store.transact(async (db) => {
    await db.deleteFrom('key_usage_logs').execute();
    reads = Promise.all([audit.calls(10), store.db.selectFrom('key_usage_logs').select('id').execute()]);
    await sleep(20);
    throw new Error('undone');
  });
  await expect(failing).rejects.toThrow('undone');
  expect((await reads).map((rows) => rows.length)).toEqual([1, 1]);
});

test('no provider is called before its hold is flushed', async () => {
  const pool = await usePool();
  await pool.addKey();
  await pool.ask('Hello?');
  const calls = pool.provider.requests.length;
  const resume = stallDisk(pool.dir);
  const asking = pool.ask('Hello?');
  await waitFor(() => pool.core.store.db.selectFrom('key_holds').select('id').executeTakeFirst());
  await sleep(50);
  const meanwhile = pool.provider.requests.length;
  await resume();
  await asking;
  expect([meanwhile, pool.provider.requests.length]).toEqual([calls, calls + 1]);
});

test.runIf(process.platform === 'linux')('after a flush has failed, every write is refused', async () => {
  // Linux refuses to flush this device.
  const flusher = new WalFlusher('/dev/null');
  flusher.refuseIfFailed();
  await expect(flusher.flush()).rejects.toMatchObject({ name: 'StoreUnavailable' });
  expect(() => flusher.refuseIfFailed()).toThrow(/EINVAL.*restart Keypool/);
  await flusher.close();
});

test('a database that is a link to another file is flushed there', async () => {
  const { dir } = await usePool();
  await openSqliteStore(join(dir, 'real.db')).close();
  symlinkSync(join(dir, 'real.db'), join(dir, 'link.db'));
  const store = openSqliteStore(join(dir, 'link.db'));
  await expect(store.transact((db) => sql`create table filler (bytes)`.execute(db))).resolves.toBeDefined();
  await store.close();
});

test('the WAL starts again under writes that never pause, with no checkpoint on the main thread', async () => {
  const file = databaseFile(join((await usePool()).core.config.dataDir, 'other'));
  const store = openSqliteStore(file);
  await sql`pragma wal_autocheckpoint = 0`.execute(store.db);
  await sql`create table filler (bytes)`.execute(store.db);
  const walPages = async () => (await sql`pragma wal_checkpoint(noop)`.execute(store.db)).rows[0].log;
  let [writes, before, restarts] = [0, 0, 0];
  while (restarts < 2 && writes < 4000) {
    await store.batch((db) => sql`insert into filler values (zeroblob(100000))`.execute(db));
    writes += 1;
    const now = await walPages();
    if (now < before) restarts += 1;
    before = now;
  }
  await store.close();
  expect(restarts).toBe(2);
  expect(existsSync(`${file}-wal`)).toBe(false);

  const again = openSqliteStore(file);
  expect((await sql`select count(*) as rows from filler`.execute(again.db)).rows).toEqual([{ rows: writes }]);
  expect((await sql`pragma quick_check`.execute(again.db)).rows).toEqual([{ quick_check: 'ok' }]);
  await again.close();
});

test('a disk that fills in the middle of a precompiled statement is named as the cause', async () => {
  const { store } = (await usePool()).core;
  const insert = precompile(store, ({ value }) => store.db.insertInto('settings').values({ name: 'large', value }));
  const write = () => store.batch(async (db) => insert(db, { value: 'x'.repeat(1_000_000) }));
  await sql`pragma max_page_count = 1`.execute(store.db);
  await expect(write()).rejects.toMatchObject({
    name: 'StoreUnavailable',
    message: expect.stringContaining('disk is full'),
  });
  await sql`pragma max_page_count = 1000000`.execute(store.db);
  await expect(write()).resolves.toMatchObject({ changes: 1 });
});

test.each(['a backup', 'the files of a crash'])('%s from a newer version: no byte changes', async (kind) => {
  const pool = await usePool();
  const { db } = pool.core.store;
  await sql`insert into kysely_migration values ('9999-future', '')`.execute(db);
  const copy = join(pool.dir, 'copy.db');
  const endings = kind === 'a backup' ? [''] : ['', '-wal'];
  if (kind === 'a backup') await sql`vacuum into ${copy}`.execute(db);
  else for (const ending of endings) copyFileSync(databaseFile(pool.core.config.dataDir) + ending, copy + ending);
  const contents = () => endings.map((ending) => readFileSync(copy + ending, 'base64'));
  const before = contents();
  expect(() => openSqliteStore(copy)).toThrow('newer Keypool');
  expect(contents()).toEqual(before);
});
