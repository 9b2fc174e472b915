import { expect, test } from 'vitest';
import { bytesIn } from '../support/files.js';
import { donor } from '../support/pool.js';
import { usePool } from '../support/use-pool.js';

test('revoking leaves no ciphertext in the database or its WAL, even of rows that have moved between pages', async () => {
  const pool = await usePool({ settings: { pool: { strategy: 'round-robin' } } });
  for (let count = 0; count < 150; count++) await pool.addKey();
  // Rows grow as their counters do, which splits their pages.
  await Promise.all(Array.from({ length: 450 }, () => pool.ask()));
  const rows = await pool.core.store.db.selectFrom('llm_api_keys').select(['id', 'sealed_key']).orderBy('id').execute();

  for (const { id, sealed_key: sealed } of rows) {
    const ends = [sealed.slice(3, 23), sealed.slice(-20)];
    const found = () => ends.filter((end) => bytesIn(pool.core.config.dataDir).includes(end));
    expect(found()).not.toEqual([]);
    await pool.core.keys.revoke(donor, [id]);
    expect(found()).toEqual([]);
  }
});
