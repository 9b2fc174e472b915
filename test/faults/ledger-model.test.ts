import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { sql } from 'kysely';
import { test } from 'vitest';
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
  const template = join(pool.dir, 'template.db');
  await sql`vacuum into ${template}`.execute(pool.core.store.db);
  let runs = 0;

  const property = fc.asyncProperty(fc.array(step, { maxLength: 60, size: 'max' }), async (steps) => {
    const file = join(pool.dir, `run-${runs++}.db`);
    copyFileSync(template, file);
    const world = openWorld(file, pool, key.id, MOMENTS[0]);
    try {
      for (const [name, ...values] of [['crash'], ...steps, ['crash']]) {
        await world[name](...values);
        await world.check();
      }
    } finally {
      await world.close();
    }
  });
  await fc.assert(property, { seed: 20_261_231, numRuns: 30, endOnFailure: true });
});
