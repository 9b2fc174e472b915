import fc from 'fast-check';
import { test } from 'vitest';
import { openPostgresStore } from '../../src/store/postgres.js';
import { databaseFile, openSqliteStore } from '../../src/store/sqlite.js';
import { runs } from '../support/fuzz.js';
import { usePool } from '../support/use-pool.js';
import { openWorld } from './ledger-world.js';

/** Both sides of a midnight, a month's end and a year's end. Jumps between them go either way. */
const MOMENTS = [
  '2026-12-30T23:59:59.999Z',
  '2026-12-31T00:00:00.000Z',
  '2026-12-31T23:59:59.999Z',
  '2027-01-01T00:00:00.000Z',
  '2027-01-31T23:59:59.999Z',
  '2027-02-01T00:00:00.000Z',
].map(Date.parse);

const WRITTEN_TABLES = [
  'llm_api_keys',
  'key_usage_logs',
  'key_usage_days',
  'pool_usage_days',
  'audit_events',
  'donor_notices',
];

const between = (min: number, max: number) => fc.integer({ min, max });
// Round figures meet a cap exactly now and then.
const hundreds = (min: number, max: number) => between(min, max).map((count) => count * 100);
const tokens = fc.record({ prompt: hundreds(1, 8), output: hundreds(3, 15) });
const limits = fc.record(
  { daily: hundreds(10, 60), monthly: hundreds(10, 120), cost: fc.option(between(10_000_000, 50_000_000)) },
  { requiredKeys: [] },
);
const ending = fc.constantFrom('answered', 'overrun', 'unmetered', 'cut', 'refused');
const action = (weight: number, name: string, ...values: fc.Arbitrary<unknown>[]) => ({
  weight,
  arbitrary: fc.tuple(fc.constant(name), ...values),
});
const step = fc.oneof(
  action(4, 'hold', tokens),
  action(4, 'ask', tokens),
  action(6, 'settle', between(0, 3), ending, fc.constantFrom(0.1, 0.5, 1)),
  action(2, 'limit', limits),
  action(3, 'jump', fc.constantFrom(...MOMENTS)),
  action(1, 'crash'),
);

test('any run of holds, settles, limit changes, crashes and clock jumps keeps the caps and the books', async () => {
  const pool = await usePool();
  const key = await pool.addKey({ daily: 4000, monthly: 9000 });
  const fresh = await pool.core.store.db.selectFrom('llm_api_keys').selectAll().executeTakeFirstOrThrow();
  const { databaseUrl, dataDir } = pool.core.config;
  const open = () => (databaseUrl ? openPostgresStore(databaseUrl) : openSqliteStore(databaseFile(dataDir)));
  // The pool's own upkeep would settle the model's holds.
  await pool.core.close();
  pool.core = { ...pool.core, close: async () => {} };

  async function startOver() {
    const store = open();
    await store.transact(async (db) => {
      for (const table of WRITTEN_TABLES) await db.deleteFrom(table).execute();
      await db.insertInto('llm_api_keys').values(fresh).execute();
    });
    await store.close();
  }

  const property = fc.asyncProperty(fc.array(step, { maxLength: 60, size: 'max' }), async (steps) => {
    await startOver();
    const world = openWorld(open, pool, key.id, MOMENTS[0]);
    try {
      for (const [name, ...values] of [['crash'], ...steps, ['crash']]) {
        await world[name](...values);
        await world.check();
      }
    } finally {
      await world.close();
    }
  });
  await fc.assert(property, { ...runs(20_261_231, databaseUrl ? 10 : 30), endOnFailure: true });
});
