import { expect, test } from 'vitest';
import { moderator } from '../support/pool.js';
import { errorOf, openSite } from './site.js';

const ask = (client, more = {}) => client.post('/api/llm/generate', { prompt: 'Hi', ...more });

test('a client is made, used, limited and revoked, and its secret is kept nowhere', async () => {
  const { clients, api, pool } = await openSite();
  await pool.addKey();
  const made = await clients('POST', '', { name: ' bot ' });
  const { secret, ...client } = await made.json();
  const generate = () => api('generate', { prompt: 'Hi' }, { headers: { 'x-api-key': secret } });
  expect(made.status).toBe(201);
  expect(client).toMatchObject({ name: 'bot', rpm_limit: 50, tpm_limit: 50_000, models: null, last_seen: null });
  expect(await (await clients('GET')).json()).toEqual({ clients: [client] });
  expect((await generate()).status).toBe(200);
  expect(await pool.ledger()).toMatchObject([{ caller_kind: 'client', caller_id: client.id }]);

  const limited = await clients('PUT', `/${client.id}/ratelimit`, { tpm_limit: null });
  expect(await limited.json()).toMatchObject({ rpm_limit: 50, tpm_limit: null, last_seen: expect.any(String) });
  for (const _ of [1, 2]) expect((await (await clients('DELETE', `/${client.id}`)).json()).status).toBe('revoked');
  expect((await generate()).status).toBe(401);
  expect((await clients('PUT', `/${client.id}/ratelimit`, { rpm_limit: 1 })).status).toBe(404);
  expect(await pool.events()).toEqual(['key_added', 'client_created', 'client_limits_changed', 'client_revoked']);

  const { db } = pool.core.store;
  const rows = await Promise.all(['clients', 'audit_events'].map((name) => db.selectFrom(name).selectAll().execute()));
  expect(JSON.stringify([rows, pool.logged])).not.toContain(secret);
});

test.each([
  [{ name: undefined }, 'name'],
  [{ name: ' ' }, 'name'],
  [{ name: 'a\nb' }, 'name'],
  [{ name: 'x'.repeat(65) }, 'name'],
  [{ rpm_limit: 0 }, 'rpm_limit'],
  [{ rpm_limit: 10_001 }, 'rpm_limit'],
  [{ tpm_limit: 1.5 }, 'tpm_limit'],
  [{ tpm_limit: '5' }, 'tpm_limit'],
  [{ models: [] }, 'models'],
  [{ models: ['other'] }, 'models'],
  [{ expires_at: 'soon' }, 'expires_at'],
  [{ expires_at: '2020-01-01T00:00:00Z' }, 'expires_at'],
])('refuses a client with %j', async (wrong, field) => {
  const { clients } = await openSite();
  expect(await errorOf(await clients('POST', '', { name: 'bot', ...wrong }))).toMatchObject({ status: 400, field });
  expect(await (await clients('GET')).json()).toEqual({ clients: [] });
});

test('a name is unique among live clients, even when asked for at once', async () => {
  const { clients, pool } = await openSite({ now: '2030-01-01T00:00:00Z' });
  const create = async (more = {}) => (await clients('POST', '', { name: 'bot', ...more })).status;
  const expiring = { expires_at: '2030-01-02T01:00:00+01:00' };
  expect((await Promise.all([create(expiring), create(expiring)])).sort()).toEqual([201, 409]);
  pool.setTime('2030-01-02T00:00:00Z');
  expect(await create()).toBe(201);
  await clients('DELETE', '/bot');
  expect(await create()).toBe(201);
  const listed = (await (await clients('GET')).json()).clients;
  expect(listed.map(({ status }) => status)).toEqual(['expired', 'revoked', 'active']);
});

test('last_seen moves only on a valid call, and outlasts a restart', async () => {
  const { newClient, pool } = await openSite({ now: '2030-01-01T00:00:00Z' });
  const client = await newClient({ expiresAt: Date.parse('2030-01-02') });
  await ask(client);
  const [{ lastSeenAt }] = await pool.core.clients.list(moderator);
  expect(lastSeenAt).toBeGreaterThanOrEqual(client.createdAt);
  pool.setTime('2030-01-03');
  expect((await ask(client)).status).toBe(401);
  await pool.restart();
  expect(await pool.core.clients.list(moderator)).toMatchObject([{ lastSeenAt }]);
});

test('another process notices a new client and its revocation', async () => {
  const { newClient, pool } = await openSite();
  const other = await pool.openAnother();
  const { id, secret } = await newClient();
  await expect.poll(() => other.clients.authenticate(secret)?.id).toBe(id);
  await pool.core.clients.revoke(moderator, id);
  await expect.poll(() => other.clients.authenticate(secret)).toBeUndefined();
});

test('a client keeps to its models, and out of the admin routes', async () => {
  const { newClient, clients, pool } = await openSite();
  await pool.addKey({ provider: 'anthropic' });
  const client = await newClient({ models: ['claude'] });
  expect(await errorOf(await ask(client))).toMatchObject({ status: 403, field: 'model' });
  expect((await ask(client, { model: 'claude' })).status).toBe(200);
  expect((await client.post('/api/clients', { name: 'more' })).status).toBe(403);
  expect((await clients('GET', '/client_unknown/usage')).status).toBe(404);
  expect((await clients('PUT', `/${client.id}/ratelimit`, {})).status).toBe(400);
});
