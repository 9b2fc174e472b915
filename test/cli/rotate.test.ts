import { copyFileSync, existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bytesIn } from '../support/files.js';
import { donor, MASTER_KEY, type TestPool } from '../support/pool.js';
import { DEFAULT_ANSWER } from '../support/providers/index.js';
import { usePool } from '../support/use-pool.js';
import { sandbox, sandboxWithKey } from './sandbox.js';

const NEW_KEY = Buffer.alloc(32, 9).toString('base64');

async function sealedKeys(pool: TestPool) {
  const rows = await pool.core.store.db.selectFrom('llm_api_keys').select('sealed_key').orderBy('id').execute();
  return rows.map((row) => row.sealed_key);
}

async function poolWithKeyFile() {
  const pool = await usePool({ env: { KEYPOOL_MASTER_KEY: undefined } });
  const { dataDir } = pool.core.config;
  const box = await sandbox({ env: { KEYPOOL_CONFIG: join(pool.dir, 'keypool.yaml'), KEYPOOL_DATA_DIR: dataDir } });
  return { pool, box, dataDir, key: await pool.addKey(), file: join(dataDir, 'master.key') };
}

test('with a key file it makes a new one, and a running pool follows', async () => {
  const { pool, box, dataDir, key, file } = await poolWithKeyFile();
  const [oldKey, [oldSealed]] = [readFileSync(file, 'utf8'), await sealedKeys(pool)];
  expect(await box.run(['rotate-master-key'])).toMatchObject({ code: 0, stdout: expect.stringContaining('Sealed 1') });

  expect((await pool.ask()).text).toBe(DEFAULT_ANSWER);
  const again = pool.core.keys.add({ donor, via: 'api', provider: 'openai', apiKey: key.apiKey, limits: {} });
  await expect(again).rejects.toMatchObject({ code: 'duplicate_key' });
  expect(readFileSync(file, 'utf8')).not.toBe(oldKey);
  const kept = readdirSync(dataDir).filter((name) => name.startsWith('master.key.'));
  expect(kept.map((name) => readFileSync(join(dataDir, name), 'utf8'))).toEqual([oldKey]);
  expect(bytesIn(dataDir)).not.toContain(oldSealed);
});

test('interrupted before its commit, the old key stays good and a second run finishes', async () => {
  const { pool, box, file } = await poolWithKeyFile();
  writeFileSync(`${file}.new`, NEW_KEY);
  await pool.restart();
  expect((await pool.ask()).text).toBe(DEFAULT_ANSWER);
  expect((await box.run(['rotate-master-key'])).code).toBe(0);
  expect(readFileSync(file, 'utf8')).toBe(NEW_KEY);
});

test('interrupted after its commit, the next start finishes it', async () => {
  const { pool, box, file } = await poolWithKeyFile();
  copyFileSync(file, `${file}.before`);
  await box.run(['rotate-master-key']);
  renameSync(file, `${file}.new`);
  renameSync(`${file}.before`, file);
  await pool.restart();
  expect((await pool.ask()).text).toBe(DEFAULT_ANSWER);
  expect(existsSync(`${file}.new`)).toBe(false);
});

test('one damaged key stops it, and nothing has changed', async () => {
  const { pool, box } = await sandboxWithKey();
  const { id } = await pool.addKey();
  await pool.core.store.db.updateTable('llm_api_keys').set({ sealed_key: 'v1.damaged' }).where('id', '=', id).execute();
  const before = await sealedKeys(pool);
  const { code, stderr } = await box.run(['rotate-master-key'], { KEYPOOL_NEW_MASTER_KEY: NEW_KEY });
  expect({ code, stderr }).toEqual({ code: 78, stderr: expect.stringContaining(`${id} is damaged`) });
  expect(await sealedKeys(pool)).toEqual(before);
  await pool.restart();
});

test('from the environment it needs a new key, can be run twice, and a stale process harms nothing', async () => {
  const { pool, box, key } = await sandboxWithKey();
  const rotate = (next?: string) => box.run(['rotate-master-key'], { KEYPOOL_NEW_MASTER_KEY: next });
  expect((await rotate()).stderr).toContain('Set KEYPOOL_NEW_MASTER_KEY');
  expect((await rotate('short')).stderr).toContain('KEYPOOL_NEW_MASTER_KEY must hold 32 bytes');
  expect((await rotate(MASTER_KEY)).stderr).toContain('in use already');
  expect([(await rotate(NEW_KEY)).code, (await rotate(NEW_KEY)).code]).toEqual([0, 0]);

  await expect(pool.addKey()).rejects.toThrow();
  await expect(pool.ask()).rejects.toThrow();
  expect(await pool.key(key.id)).toMatchObject({ status: 'active', used: { today: 0 } });
  expect((await box.run(['ask', 'Hi'])).stderr).toContain('does not match the database');
  expect((await box.run(['ask', 'Hi'], { KEYPOOL_MASTER_KEY: NEW_KEY })).stdout).toBe(`${DEFAULT_ANSWER}\n`);
});
