import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { sum } from '../faults/books.js';
import { seedHistory } from '../support/history.js';
import { DONOR_ID, MEMBER_ID } from '../support/pool.js';
import { usePool } from '../support/use-pool.js';
import { sandbox } from './sandbox.js';

/** The program has neither the master key nor the providers. */
async function exporter(options = {}) {
  const pool = await usePool({ ...options, env: { KEYPOOL_DATABASE_URL: undefined } });
  const box = await sandbox({ env: { KEYPOOL_DATA_DIR: pool.core.config.dataDir, TZ: 'Asia/Tokyo' } });
  const text = async (...args: string[]) => (await box.run(['export', ...args])).stdout;
  return { pool, text, json: async (...args: string[]) => JSON.parse(await text('--format', 'json', ...args)) };
}

test('both formats hold every row of a ledger that takes several reads', async () => {
  const { pool, text, json } = await exporter();
  await seedHistory(pool.core, { ledgerRows: 4500 });
  const ledger = await pool.ledger();
  for (const rows of [await json(), parse(await text('--format', 'csv'), { columns: true })]) {
    expect(rows.map((row) => Number(row.id))).toEqual(ledger.map((row) => row.id));
    expect(sum(rows.map((row) => Number(row.total_tokens)))).toBe(sum(ledger.map((row) => row.total_tokens)));
    expect(sum(rows.map((row) => Math.round(row.cost_usd * 1e9)))).toBe(sum(ledger.map((row) => row.cost ?? 0)));
  }
});

test('it names donor and caller, never as a formula, and takes a span in UTC', async () => {
  const { pool, text, json } = await exporter({ now: '2026-03-01T23:00:00Z' });
  await pool.addKey();
  await pool.ask('Hi', { caller: { kind: 'member', id: MEMBER_ID, name: '=1+1, "x"' } });
  pool.setTime('2026-03-02T01:00:00Z');
  await pool.ask();

  const first = { donor_id: DONOR_ID, caller_id: MEMBER_ID, started_at: expect.stringMatching(/^2026-03-01T23:.*Z$/) };
  expect(await json('--until', '2026-03-01')).toMatchObject([{ ...first, caller_name: '=1+1, "x"' }]);
  expect(parse(await text(), { columns: true })[0]).toMatchObject({ ...first, caller_name: `'=1+1, "x"` });
  expect(await json('--since', '2026-03-02 00:30')).toMatchObject([{ caller_kind: 'operator' }]);
  expect(await json('--since', '2026-03-02T00:30-02:00')).toEqual([]);
});

test.each([
  [['--format', 'xml'], 'csv or json'],
  [['--since', '2026-02-30'], '--since must be a day'],
  [['--since', '2026-03-02', '--until', '2026-03-01'], 'must come before'],
  [[], 'no database'],
])('%j is refused', async (args, reason) => {
  const { code, stdout, stderr } = await (await sandbox()).run(['export', ...args]);
  expect({ failed: code !== 0, stdout, stderr }).toEqual({
    failed: true,
    stdout: '',
    stderr: expect.stringContaining(reason),
  });
});
