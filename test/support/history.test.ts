import { expect, test, vi } from 'vitest';
import { expectBalanced } from '../faults/books.js';
import { seedHistory } from './history.js';
import { usePool } from './use-pool.js';

test('seeded history balances, has keys in several statuses, and its keys can answer', async () => {
  const pool = await usePool({ now: '2026-03-20T15:00:00Z' });
  const { keys } = await seedHistory(pool.core, { ledgerRows: 3000 });
  const ledger = await pool.ledger();
  expect(ledger).toHaveLength(3000);
  expect(new Set(ledger.map((row) => row.day)).size).toBe(30);
  expect(await pool.core.summary()).toMatchObject({
    keysByStatus: { active: 12, paused: 1, paused_daily_limit: 1, out_of_credit: 1, invalid: 1, revoked: 1 },
    donors: 9,
  });

  for (const { apiKey } of keys) pool.provider.addKey(apiKey);
  await vi.waitUntil(() => pool.core.usableModels().length > 0, { timeout: 20_000 });
  await pool.ask();
  await expectBalanced(pool);
});
