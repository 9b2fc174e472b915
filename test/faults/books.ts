import { expect } from 'vitest';
import type { TestPool } from '../support/pool.js';

export const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

export const holdsOf = (pool: TestPool) => pool.core.store.db.selectFrom('key_holds').selectAll().execute();

/** The provider calls that could cost tokens, which key checks cannot. */
export const callsOf = (pool: TestPool) => pool.provider.requests.filter(({ method }) => method === 'POST');

/** No hold is open, and each key's counters are the sum of its ledger rows in their period. */
export async function expectBalanced(pool: TestPool) {
  expect(await holdsOf(pool)).toEqual([]);
  const ledger = await pool.ledger();
  for (const key of await pool.core.store.db.selectFrom('llm_api_keys').selectAll().execute()) {
    const month = ledger.filter((row) => row.key_id === key.id && row.day.startsWith(key.usage_month));
    const day = month.filter((row) => row.day === key.usage_day);
    expect(key).toMatchObject({
      held_tokens: 0,
      held_cost: 0,
      current_daily_usage_tokens: sum(day.map((row) => row.total_tokens)),
      current_monthly_usage_tokens: sum(month.map((row) => row.total_tokens)),
      current_monthly_cost: sum(month.map((row) => row.cost ?? 0)),
    });
  }
}
