import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { precompile } from '../../src/store/precompile.js';
import { databaseFile, openSqliteStore } from '../../src/store/sqlite.js';
import { usePool } from '../support/use-pool.js';

test('commits are durable', async () => {
  const { db } = (await usePool()).core.store;
  expect((await sql`pragma journal_mode`.execute(db)).rows).toEqual([{ journal_mode: 'wal' }]);
  expect((await sql`pragma synchronous`.execute(db)).rows).toEqual([{ synchronous: 2 }]);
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
