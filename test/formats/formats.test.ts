import { copyFileSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, onTestFinished, test } from 'vitest';
import { migrationsFor } from '../../migrations/index.js';
import { hashSecret } from '../../src/common/secrets.js';
import { sealContext } from '../../src/pool/keys/rows.js';
import { databaseFile, openSqliteStore } from '../../src/store/sqlite.js';
import { createVault } from '../../src/vault/vault.js';
import { sandbox } from '../cli/sandbox.js';
import { expectBalanced } from '../faults/books.js';
import { MASTER_KEY, type TestPool } from '../support/pool.js';
import { DEFAULT_ANSWER } from '../support/providers/index.js';
import { lacks, startPostgres } from '../support/servers.js';
import { usePool } from '../support/use-pool.js';
import { type Values, valuesAt } from './values.js';

const FOLDER = fileURLToPath(new URL('.', import.meta.url));
const FORMATS = readdirSync(FOLDER).flatMap((name) => (name.endsWith('.db') ? [name.slice(0, -3)] : []));
/** Charging the open hold changes these. */
const CHARGED = ['key_holds', 'llm_api_keys', 'key_usage_days', 'pool_usage_days'];

/** Later formats may add tables, columns and rows, but lose nothing. */
function expectKept(actual: Values, stored: Values, except: string[] = []) {
  for (const [table, rows] of Object.entries(stored).filter(([name]) => !except.includes(name))) {
    for (const row of rows) expect(actual[table], table).toContainEqual(expect.objectContaining(row));
  }
}

test('today’s format has a file; test/formats/make.ts makes one', () => {
  expect(FORMATS).toContain(Object.keys(migrationsFor('sqlite')).at(-1));
});

describe.each(FORMATS)('a database of format %s', (format) => {
  const file = join(FOLDER, `${format}.db`);
  const { now, apiKeys, clientSecret, turn, tables } = JSON.parse(readFileSync(join(FOLDER, `${format}.json`), 'utf8'));

  async function expectWorking(pool: TestPool) {
    const { db } = pool.core.store;
    const vault = createVault(Buffer.from(MASTER_KEY, 'base64'));
    const keys = await db.selectFrom('llm_api_keys').selectAll().where('status', '!=', 'revoked').execute();
    const opened = keys.map((key) => [key.id, vault.open(key.sealed_key ?? '', sealContext(key))]);
    expect(Object.fromEntries(opened)).toEqual(apiKeys);
    expect(await pool.core.conversations.turn(turn.id, { memberId: turn.memberId, private: false })).toEqual(turn);
    expect(await db.selectFrom('clients').select('secret_hash').execute()).toEqual([
      { secret_hash: hashSecret(clientSecret) },
    ]);

    for (const apiKey of Object.values<string>(apiKeys)) pool.provider.addKey(apiKey);
    expect((await pool.ask()).text).toBe(DEFAULT_ANSWER);
    const [{ request_id, prompt_tokens, completion_tokens }] = tables.key_holds;
    expect((await pool.ledger()).slice(tables.key_usage_logs.length)).toMatchObject([
      { outcome: 'lost', request_id, total_tokens: prompt_tokens + completion_tokens },
      { outcome: 'answered' },
    ]);
    await expectBalanced(pool);
  }

  test('keeps every value when it is migrated, and serves a request', async () => {
    const { dataDir } = await sandbox();
    mkdirSync(dataDir);
    copyFileSync(file, databaseFile(dataDir));
    const store = openSqliteStore(databaseFile(dataDir));
    await store.migrate().finally(() => store.close());
    expectKept(await valuesAt(dataDir), tables);

    const afterExpiry = new Date(tables.key_holds[0].expires_at + 1).toISOString();
    await expectWorking(
      await usePool({ now: afterExpiry, env: { KEYPOOL_DATA_DIR: dataDir, KEYPOOL_DATABASE_URL: undefined } }),
    );
  });

  test.skipIf(lacks('postgres'))('is restored into PostgreSQL, and serves a request there', async () => {
    const server = await startPostgres();
    onTestFinished(() => server.remove());
    const env = { KEYPOOL_DATABASE_URL: server.url, KEYPOOL_MASTER_KEY: MASTER_KEY };
    const box = await sandbox({ env });
    expect(await box.run(['restore', file])).toMatchObject({ code: 0, stderr: '' });
    expectKept(await valuesAt(box.dataDir, server.url), tables, CHARGED);
    await expectWorking(await usePool({ now, env }));
  });
});
