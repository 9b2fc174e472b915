import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { sql } from 'kysely';
import { expect, onTestFinished, test } from 'vitest';
import { packageRoot } from '../../src/common/package.js';
import { databaseFile } from '../../src/store/sqlite.js';
import { english } from '../../src/wording/index.js';
import { problemOf } from '../../web/errors.js';
import { donor, type TestPool } from '../support/pool.js';
import { Gate } from '../support/providers/index.js';
import { usePool } from '../support/use-pool.js';
import { callsOf, expectBalanced, holdsOf } from './books.js';

const LOCKER = `
  const db = new (require('better-sqlite3'))(process.argv[1]);
  db.exec('begin immediate');
  console.log('locked');
  process.stdin.resume().on('end', () => db.close());`;

async function lock({ core }: TestPool) {
  const child = spawn(process.execPath, ['-e', LOCKER, databaseFile(core.config.dataDir)], { cwd: packageRoot });
  onTestFinished(() => void child.kill());
  await once(child.stdout, 'data');
  return () => once(child.stdin.end() && child, 'exit');
}

/** SQLite may not grow the file, and each row of these tables needs new pages, as when their last page is full. */
async function fill({ core: { store } }: TestPool) {
  await sql`create table ballast (bytes blob)`.execute(store.db);
  for (const table of ['key_holds', 'key_usage_logs', 'audit_events']) {
    const grow = 'begin insert into ballast values (zeroblob(1000000)); end';
    await sql.raw(`create trigger grow_${table} after insert on ${table} ${grow}`).execute(store.db);
  }
  await sql`pragma max_page_count = 1`.execute(store.db);
  return () => sql`pragma max_page_count = 1000000`.execute(store.db);
}

test.each([
  ['locked', lock, 'SQLITE_BUSY'],
  ['full', fill, 'SQLITE_FULL'],
])('a %s database refuses clearly, calls no provider and recovers with the true usage', async (_, impair, code) => {
  const pool = await usePool();
  const key = await pool.addKey();
  const gate = new Gate();
  pool.provider.next({ gate, gateAfterTokens: 2 });
  const underWay = pool.ask('Hello?', { onText() {} });
  await gate.reached();
  const mend = await impair(pool);

  const requests = Promise.allSettled([underWay, ...Array.from({ length: 20 }, () => pool.ask())]);
  const changes = Promise.allSettled([
    pool.addKey(),
    pool.core.keys.setLimits(donor, [key.id], { daily: 5000 }),
    pool.core.keys.revoke(donor, [key.id]),
  ]);
  let turns = 0;
  const ticker = setInterval(() => turns++, 1);
  onTestFinished(() => clearInterval(ticker));
  gate.release();

  for (const { reason } of await requests) {
    expect(reason).toMatchObject({
      code: 'pool_busy',
      message: english.requestRefusals.storeUnavailable,
      cause: { cause: { code } },
    });
  }
  for (const { reason } of await changes) {
    expect(problemOf(pool.core, reason).phrase(english)).toBe(english.requestRefusals.storeUnavailable);
  }
  // One blocking wait for the lock would have let the event loop turn only a few times.
  if (impair === lock) expect(turns).toBeGreaterThan(20);
  expect(callsOf(pool)).toHaveLength(1);
  expect(await pool.ledger()).toEqual([]);

  await mend();
  await expect.poll(() => holdsOf(pool)).toEqual([]);
  const { total } = pool.provider.tokens();
  expect(await pool.ledger()).toMatchObject([{ outcome: 'answered', estimated: 0, total_tokens: total }]);
  expect(await pool.ask()).toMatchObject({ finishReason: 'stop' });
  expect(await pool.key(key.id)).toMatchObject({ status: 'active', limits: key.limits });
  await expectBalanced(pool);
});

test('a stop writes the settlements that failed, rather than leave their whole holds to be charged', async () => {
  const pool = await usePool();
  await pool.addKey();
  const gate = new Gate();
  pool.provider.next({ gate, gateAfterTokens: 2 });
  const underWay = pool.ask('Hello?', { onText() {} });
  await gate.reached();
  const mend = await fill(pool);
  gate.release();
  await expect(underWay).rejects.toMatchObject({ code: 'pool_busy' });

  await mend();
  await pool.restart();

  expect(await holdsOf(pool)).toEqual([]);
  expect(await pool.ledger()).toMatchObject([
    { outcome: 'answered', estimated: 0, total_tokens: pool.provider.tokens().total },
  ]);
});
