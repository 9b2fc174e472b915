import { expect, test } from 'vitest';
import { DONOR_ID, moderator, type TestPool } from '../support/pool.js';
import { overloaded } from '../support/providers/index.js';
import { usePool } from '../support/use-pool.js';

async function newLink(pool: TestPool) {
  const { url } = await pool.core.links.create({ id: DONOR_ID, name: 'donor' });
  const link = url.slice(url.lastIndexOf('/') + 1);
  const donate = (fields = {}) =>
    pool.core.keys.donate({ link, consent: true, provider: 'openai', apiKey: pool.newApiKey(), limits: {}, ...fields });
  return { link, donate };
}

test('a link has 256 bits, is stored hashed, and lasts 15 minutes', async () => {
  const pool = await usePool({ now: '2027-03-10T12:00:00Z' });
  const { link, donate } = await newLink(pool);
  expect(Buffer.from(link, 'base64url')).toHaveLength(32);
  expect(JSON.stringify(await pool.core.store.db.selectFrom('donation_links').selectAll().execute())).not.toContain(
    link,
  );

  pool.setTime('2027-03-10T12:14:00Z');
  expect((await pool.core.links.open(link)).donor).toEqual({ id: DONOR_ID, name: 'donor' });
  pool.setTime('2027-03-10T12:15:30Z');
  await expect(donate()).rejects.toThrow('expired');
});

test('a donation gets the default limits, is checked at no cost, and records consent', async () => {
  const pool = await usePool();
  const key = await (await newLink(pool)).donate();
  expect(key).toMatchObject({
    donorId: DONOR_ID,
    status: 'active',
    hint: '0001',
    limits: { daily: 200_000, monthly: 2_000_000, rpm: 50, tpm: 50_000 },
  });
  expect(pool.provider.requests.map((request) => request.route)).toEqual(['models']);
  const [row] = await pool.core.store.db.selectFrom('llm_api_keys').selectAll().execute();
  expect(row.consented_at).toBe(row.added_at);
});

test('of simultaneous submissions with one link, one succeeds', async () => {
  const pool = await usePool();
  const { donate } = await newLink(pool);
  const results = await Promise.allSettled([donate(), donate(), donate()]);
  expect(results.filter((result) => result.status === 'fulfilled')).toHaveLength(1);
  expect(await pool.core.keys.list(moderator)).toHaveLength(1);
});

test('of simultaneous donations of one key, one succeeds and the other keeps its link', async () => {
  const pool = await usePool();
  const links = [await newLink(pool), await newLink(pool)];
  const apiKey = pool.newApiKey();
  const results = await Promise.allSettled(links.map(({ donate }) => donate({ apiKey })));
  const loser = results.findIndex((result) => result.status === 'rejected');
  expect(results[loser].reason.code).toBe('duplicate_key');
  expect((await links[loser].donate()).status).toBe('active');
});

test.each([
  [{ consent: false }, 'invalid_request', 'consent'],
  [{ provider: 'nope' }, 'invalid_request', 'provider'],
  [{ apiKey: 'sk-fake-unknown-to-the-provider' }, 'key_rejected', 'api_key'],
  [{ apiKey: 'sk-admin-fake-too-powerful' }, 'key_rejected', 'api_key'],
  [{ limits: { daily: 999 } }, 'invalid_request', 'daily_limit_tokens'],
  [{ limits: { monthly: 1e12 + 1 } }, 'invalid_request', 'monthly_limit_tokens'],
])('%j is refused, and the link stays good', async (fields, code, field) => {
  const pool = await usePool();
  const { donate } = await newLink(pool);
  await expect(donate(fields)).rejects.toMatchObject({ code, field });
  expect((await donate()).status).toBe('active');
});

test('a key that cannot be checked is not added', async () => {
  const pool = await usePool();
  pool.provider.next({ raw: overloaded('openai') }, { route: 'models' });
  await expect((await newLink(pool)).donate()).rejects.toMatchObject({ code: 'upstream_error' });
});

test('a provider that is closed to donations takes only the operator’s keys', async () => {
  const pool = await usePool({
    settings: (provider) => ({
      providers: {
        openai: { base_url: provider.openaiUrl, donations: false },
        anthropic: { base_url: provider.anthropicUrl },
      },
    }),
  });
  await expect((await newLink(pool)).donate()).rejects.toThrow('Choose one of these providers: anthropic.');
  expect((await pool.addKey()).status).toBe('active');
});

test('a ciphertext moved to another row does not open', async () => {
  const pool = await usePool();
  const [stolen, thief] = [await pool.addKey({ daily: 1000 }), await pool.addKey({ daily: 900_000 })];
  await pool.core.store.transact((db) =>
    db
      .updateTable('llm_api_keys')
      .set({ sealed_key: db.selectFrom('llm_api_keys').select('sealed_key').where('id', '=', stolen.id) })
      .where('id', '=', thief.id)
      .execute(),
  );
  await pool.ask();
  expect(await pool.ledger()).toMatchObject([
    { key_id: thief.id, total_tokens: 0 },
    { key_id: stolen.id, outcome: 'answered' },
  ]);
});
