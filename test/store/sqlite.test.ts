import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { writeSetting } from '../../src/store/settings.js';
import { usePool } from '../support/use-pool.js';

test('commits are durable', async () => {
  const { db } = (await usePool()).core.store;
  expect((await sql`pragma journal_mode`.execute(db)).rows).toEqual([{ journal_mode: 'wal' }]);
  expect((await sql`pragma synchronous`.execute(db)).rows).toEqual([{ synchronous: 2 }]);
});

test('the writes of one turn share a transaction', async () => {
  const { store } = (await usePool()).core;
  const [first, second] = await Promise.all([store.batch(async (db) => db), store.batch(async (db) => db)]);
  expect(first).toBe(second);
  expect(await store.batch(async (db) => db)).not.toBe(first);
});

test('a write that fails is undone, and its neighbours are not', async () => {
  const { store, settings } = (await usePool()).core;
  const good = store.batch((db) => writeSetting(db, 'guild_id', 'kept'));
  const bad = store.batch(async (db) => {
    await writeSetting(db, 'guild_id', 'undone');
    throw new Error('A mistake.');
  });
  await expect(bad).rejects.toThrow('A mistake.');
  await good;
  expect(await settings.read('guild_id')).toBe('kept');
});

test('a database from a newer version is refused', async () => {
  const pool = await usePool();
  await sql`insert into kysely_migration values ('9999-future', '')`.execute(pool.core.store.db);
  await expect(pool.openAnother()).rejects.toThrow('newer Keypool');
});
