import { sql } from 'kysely';
import { expect, onTestFinished, test } from 'vitest';
import { migrationsFor } from '../../migrations/index.js';
import { hasTable } from '../../src/store/migrate.js';
import { openPostgresStore } from '../../src/store/postgres.js';
import { readSetting, writeSetting } from '../../src/store/settings.js';
import { StoreUnavailable } from '../../src/store/store.js';
import { sandbox } from '../cli/sandbox.js';
import { donor, MASTER_KEY } from '../support/pool.js';
import { freePort } from '../support/process.js';
import { useDatabase, usePool } from '../support/use-pool.js';

function useStore(url: string) {
  const store = openPostgresStore(url);
  onTestFinished(() => store.close());
  return store;
}

test('the pools of this project are on PostgreSQL', async () => {
  expect((await usePool()).core.store.engine).toBe('postgres');
});

test('stores that migrate an empty database at once apply each migration once', async () => {
  const url = await useDatabase('empty');
  const stores = Array.from({ length: 4 }, () => useStore(url));
  await Promise.all(stores.map((store) => store.migrate()));
  const { rows } = await sql`select name from kysely_migration order by name`.execute(stores[0].db);
  expect(rows.map((row) => row.name)).toEqual(Object.keys(migrationsFor('postgres')));
  expect(await stores[0].db.selectFrom('key_revision').selectAll().execute()).toHaveLength(1);
});

test('a database from a newer version gets no table', async () => {
  const store = useStore(await useDatabase('empty'));
  await sql`create table kysely_migration as select '9999-future' as name`.execute(store.db);
  await expect(store.migrate()).rejects.toThrow('newer Keypool');
  expect([await hasTable(store.db, 'settings'), await hasTable(store.db, 'kysely_migration_lock')]).toEqual([
    false,
    false,
  ]);
});

test('a write whose connection is cut is undone, and the next one works', async () => {
  const store = useStore(await useDatabase());
  const cut = store.transact(async (db) => {
    await writeSetting(db, 'guild_id', 'undone');
    await sql`select pg_terminate_backend(pg_backend_pid())`.execute(db);
  });
  await expect(cut).rejects.toThrow(StoreUnavailable);
  expect(await store.transact((db) => readSetting(db, 'guild_id'))).toBeUndefined();
});

test('a key is revoked while a dump holds its table', async () => {
  const pool = await usePool();
  const key = await pool.addKey();
  await pool.core.store.db.transaction().execute(async (dump) => {
    await sql`set local idle_in_transaction_session_timeout = 0`.execute(dump);
    await sql`lock table llm_api_keys in access share mode`.execute(dump);
    expect(await pool.core.keys.revoke(donor, [key.id])).toMatchObject([{ status: 'revoked' }]);
  });
  expect(pool.logged.join('')).toContain('ciphertext may still be');
});

test('an unreachable server at start is one sentence without the password', async () => {
  const url = `postgres://keypool:fake-password@127.0.0.1:${await freePort()}/keypool`;
  const box = await sandbox({ env: { KEYPOOL_DATABASE_URL: url, KEYPOOL_MASTER_KEY: MASTER_KEY } });
  const exit = await box.run(['start']);
  expect(exit).toMatchObject({
    code: 75,
    stderr: expect.stringMatching(/^PostgreSQL cannot be used: .*ECONNREFUSED.*\.\n$/),
  });
  expect(exit.stdout + exit.stderr).not.toContain('fake-password');
});
