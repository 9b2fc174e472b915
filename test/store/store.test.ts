import { sql } from 'kysely';
import { expect, onTestFinished, test } from 'vitest';
import { LIMIT_RANGES } from '../../src/limits/ranges.js';
import { openStore } from '../../src/store/open.js';
import { readSetting, writeSetting } from '../../src/store/settings.js';
import { StoreUnavailable } from '../../src/store/store.js';
import { expectBalanced, holdsOf } from '../faults/books.js';
import { moderator } from '../support/pool.js';
import { usePool } from '../support/use-pool.js';

test('the writes of one turn share a transaction', async () => {
  const { store, config } = (await usePool()).core;
  const outside = await openStore(config);
  onTestFinished(() => outside.close());
  const [, beforeCommit] = await Promise.all([
    store.batch((db) => writeSetting(db, 'guild_id', 'new')),
    store.batch(async (db) => [await readSetting(db, 'guild_id'), await readSetting(outside.db, 'guild_id')]),
  ]);
  expect(beforeCommit).toEqual(['new', undefined]);
  expect(await readSetting(outside.db, 'guild_id')).toBe('new');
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

test('a NUL in a name or a search fails nothing', async () => {
  const pool = await usePool();
  const donor = { id: moderator.id, name: 'do\0nor' };
  await pool.core.keys.add({ donor, via: 'api', provider: 'openai', apiKey: pool.newApiKey(), limits: {} });
  const row = await pool.core.store.db.selectFrom('llm_api_keys').select('owner_name').executeTakeFirstOrThrow();
  expect(row.owner_name).toMatch(/^do.nor$/);
  expect((await pool.core.auditLog.events(moderator, { keyId: '\0' }, { size: 5 })).entries).toEqual([]);
});

test('the highest limits fit their columns', async () => {
  const pool = await usePool();
  await pool.addKey(Object.fromEntries(Object.entries(LIMIT_RANGES).map(([name, { most }]) => [name, most])));
  await pool.ask();
  await expectBalanced(pool);
});

test.each([
  ['hold', 1, []],
  ['settlement', 2, ['answered']],
])('a %s that was committed without an answer leaks nothing', async (_, lostWrite, outcomes) => {
  const pool = await usePool();
  await pool.addKey();
  const { store } = pool.core;
  let writes = 0;
  const losingOneAnswer =
    (write) =>
    async (...args) => {
      const result = await write(...args);
      if (++writes === lostWrite) throw new StoreUnavailable('The connection was lost.');
      return result;
    };
  store.batch = losingOneAnswer(store.batch);
  store.transact = losingOneAnswer(store.transact);
  // On PostgreSQL, an ordinary hold or settlement is one statement outside any transaction.
  store.db.executeQuery = losingOneAnswer(store.db.executeQuery.bind(store.db));
  await pool.ask().catch(() => {});
  expect(writes).toBeGreaterThanOrEqual(lostWrite);
  await expect.poll(() => holdsOf(pool)).toEqual([]);
  await expect.poll(() => writes).toBe(lostWrite + 1);
  const ledger = await pool.ledger();
  expect(ledger.map((row) => row.outcome)).toEqual(outcomes);
  expect(ledger[0]?.total_tokens ?? 0).toBe(pool.provider.tokens().total);
  await expectBalanced(pool);
});
