import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { fillPoolDays } from '../../migrations/0006-dashboard.js';
import { KEY_SORTS } from '../../src/pool/reports/key-search.js';
import { sum } from '../faults/books.js';
import { seedHistory } from '../support/history.js';
import { donor, member, moderator } from '../support/pool.js';
import { usePool } from '../support/use-pool.js';

const NOW = '2026-03-20T15:00:00Z';
const SEARCH = { sort: 'added', descending: false, page: 0, size: 25 } as const;
const total = (rows, column) => sum(rows.map((row) => row[column] ?? 0));

/** History is made in SQLite, so for PostgreSQL it is copied over. */
async function seed(pool, options) {
  const { store } = pool.core;
  if (store.engine === 'sqlite') return seedHistory(pool.core, options);
  const { core } = await usePool({ now: NOW, env: { KEYPOOL_DATABASE_URL: undefined } });
  const history = await seedHistory(core, options);
  for (const table of [
    'llm_api_keys',
    'members',
    'key_usage_logs',
    'key_usage_days',
    'pool_usage_days',
    'member_usage_days',
  ]) {
    const rows = JSON.stringify(await core.store.db.selectFrom(table).selectAll().execute());
    const name = sql.table(table);
    await sql`insert into ${name} select * from json_populate_recordset(null::${name}, ${rows})`.execute(store.db);
  }
  return history;
}

async function piecesOf(ledger) {
  const pieces = [];
  for await (const piece of await ledger) pieces.push(piece);
  return pieces;
}

test('the pool is for moderators, and a key for them and its donor', async () => {
  const pool = await usePool();
  const { reports, keys } = pool.core;
  const { id } = await pool.addKey();
  for (const refused of [
    () => reports.pool(donor),
    () => reports.searchKeys(donor, SEARCH),
    () => keys.around(donor, 0, 10),
    () => reports.key(member, id),
    () => reports.ledger(member, id),
  ]) {
    await expect(refused()).rejects.toMatchObject({ code: 'forbidden' });
  }
  for (const actor of [donor, moderator]) expect((await reports.key(actor, id)).key.id).toBe(id);
});

test('reports cover the last 30 days of the ledger, and a donor learns of no caller', async () => {
  const pool = await usePool({ now: NOW });
  const { reports } = pool.core;
  const { keys, members } = await seed(pool, { keys: 1, days: 35, ledgerRows: 12_000 });
  const ledger = await pool.ledger();
  const recent = ledger.filter((row) => row.day >= '2026-02-19');

  const { days, usage, topMembers } = await reports.pool(moderator);
  expect([days.length, days[0], days.at(-1)]).toEqual([30, '2026-02-19', '2026-03-20']);
  for (const column of ['total_tokens', 'cost']) expect(total(usage, column)).toBe(total(recent, column));
  const byMember = members.map(({ id, name }) => {
    return {
      id,
      name,
      tokens: total(
        recent.filter((row) => row.caller_id === id),
        'total_tokens',
      ),
    };
  });
  expect(topMembers).toMatchObject(byMember.sort((a, b) => b.tokens - a.tokens).slice(0, 10));

  const [key] = keys;
  const owner = { ...donor, id: key.donor.id };
  const ofKey = (rows) => rows.filter((row) => row.key_id === key.id);
  const ids = (rows) => rows.map((row) => row.id);
  const report = await reports.key(owner, key.id);
  const pieces = await piecesOf(reports.ledger(owner, key.id));
  expect(total(report.usage, 'total_tokens')).toBe(total(ofKey(recent), 'total_tokens'));
  expect(ids(report.recentCalls)).toEqual(ids(ofKey(ledger)).slice(-20).reverse());
  expect(pieces.length).toBeGreaterThan(1);
  expect(ids(pieces.flat())).toEqual(ids(ofKey(ledger)));
  expect(JSON.stringify([report, pieces])).not.toMatch(/caller_(id|kind)|request_id|client_|"3\d{17}"/);
});

test('the last minute counts only the calls that ended in it', async () => {
  const pool = await usePool({ now: NOW });
  const { id } = await pool.addKey();
  await pool.ask();
  pool.setTime(pool.core.clock() + 61_000);
  await Promise.all([pool.ask(), pool.ask()]);
  const tokens = total((await pool.ledger()).slice(1), 'total_tokens');
  expect((await pool.core.reports.key(donor, id)).lastMinute).toEqual({ requests: 2, tokens });
});

test('errors and failovers are counted by provider, also for calls from before the roll-up existed', async () => {
  const pool = await usePool({ now: NOW });
  const failing = await pool.addKey();
  await pool.addKey({ provider: 'anthropic' });
  await pool.ask();
  pool.provider.revokeKey(failing.apiKey);
  await pool.ask();
  await pool.ask();
  const { usage } = await pool.core.reports.pool(moderator);
  expect(usage).toMatchObject([
    { provider: 'anthropic', calls: 2, errors: 0, failovers: 1 },
    { provider: 'openai', calls: 2, errors: 1, failovers: 0 },
  ]);
  expect(total(usage, 'total_tokens')).toBe(pool.provider.tokens().total);

  await pool.core.store.transact(async (db) => {
    await sql`delete from pool_usage_days`.execute(db);
    await fillPoolDays(db);
  });
  expect((await pool.core.reports.pool(moderator)).usage).toEqual(usage);
});

test('search text stays text', async () => {
  const pool = await usePool();
  const names = ['100%', 'a__b', 'wow!', "o'clock", 'back\\slash', '捐赠者', 'Plain'];
  for (const name of names) {
    const offer = { provider: 'openai', apiKey: pool.newApiKey(), limits: {} };
    await pool.core.keys.add({ ...offer, donor: { id: donor.id, name }, via: 'api' });
  }
  const find = async (text) =>
    (await pool.core.reports.searchKeys(moderator, { ...SEARCH, text })).keys.map((key) => key.donorName);
  expect(await Promise.all(['%', '__', '!', "'", '\\', '捐赠', ' pLAIN\0 '].map(find))).toEqual(
    names.map((name) => [name]),
  );
  for (const text of ["' or 1=1 --", '%'.repeat(60_000)]) expect(await find(text)).toEqual([]);
});

test('under every sort, the pages hold each key once', async () => {
  const pool = await usePool({ now: NOW });
  await seed(pool, { ledgerRows: 2000 });
  const search = (changes) => pool.core.reports.searchKeys(moderator, { ...SEARCH, ...changes });
  for (const sort of KEY_SORTS) {
    const pages = await Promise.all([0, 1, 2].map((page) => search({ sort, page, size: 6 })));
    expect(pages.map((page) => page.total)).toEqual([16, 16, 16]);
    expect(new Set(pages.flatMap((page) => page.keys.map((key) => key.id))).size).toBe(16);
  }
  const used = (await search({ sort: 'month', descending: true })).keys.map((key) => key.used.thisMonth);
  expect(used).toEqual(used.toSorted((a, b) => b - a));
  expect(await search({ status: 'revoked' })).toMatchObject({ total: 1, keys: [{ status: 'revoked' }] });
});
