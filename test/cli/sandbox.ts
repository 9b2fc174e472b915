import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { ADMIN_TOKEN, MASTER_KEY, openTestPool } from '../support/pool.js';
import { createSandbox, type SandboxOptions } from '../support/process.js';

/** A sandbox that is removed after the test. */
export async function sandbox(options?: SandboxOptions) {
  const box = await createSandbox(options);
  onTestFinished(() => box.remove());
  return box;
}

/** A sandbox whose program shares the database of a test pool with one key. */
export async function sandboxWithKey() {
  const pool = await openTestPool();
  onTestFinished(() => pool.close());
  const key = await pool.addKey();
  const env = {
    KEYPOOL_CONFIG: join(pool.dir, 'keypool.yaml'),
    KEYPOOL_DATA_DIR: pool.core.config.dataDir,
    KEYPOOL_MASTER_KEY: MASTER_KEY,
    KEYPOOL_ADMIN_TOKEN: ADMIN_TOKEN,
  };
  return { pool, key, box: await sandbox({ env }) };
}

export function contentsOf(dir: string) {
  return Object.fromEntries(readdirSync(dir).map((name) => [name, readFileSync(join(dir, name), 'base64')]));
}
