import { join } from 'node:path';
import Database from 'better-sqlite3';
import { describe, expect, onTestFinished, test } from 'vitest';
import { DEFAULT_ANSWER, Gate } from '../support/providers/index.js';
import { AS_ADMIN, errorOf, openSite } from './site.js';

const UUID = /^[\da-f-]{36}$/;
const CHAT = { model: 'fast', messages: [{ role: 'user', content: 'A private question' }] };
const OUTAGE = { raw: { status: 500, body: { error: { message: 'Down' } } } };

async function readiness(url: string) {
  const response = await fetch(`${url}/readyz`);
  return `${response.status} ${(await response.json()).status}`;
}

async function samples(url: string) {
  const text = await (await fetch(`${url}/metrics`, { headers: AS_ADMIN })).text();
  const lines = text.split('\n').filter((line) => /^\w/.test(line));
  return Object.fromEntries(lines.map((line) => line.split(' ')).map(([name, value]) => [name, Number(value)]));
}

const linesAbout = (logged: string[], response: Response) =>
  logged.map((line) => JSON.parse(line)).filter((line) => line.requestId === response.headers.get('x-request-id'));

describe('/readyz', () => {
  test('fails while the database cannot be written, and recovers', async () => {
    const { web, pool } = await openSite({ env: { KEYPOOL_PUBLIC_URL: 'https://pool.example/llm' } });
    expect(await readiness(web.url)).toBe('200 ready');
    expect(await readiness(`${web.url}/llm`)).toBe('200 ready');
    const other = new Database(join(pool.core.config.dataDir, 'keypool.db'));
    onTestFinished(() => void other.close());
    other.exec('begin immediate');
    await expect.poll(() => readiness(web.url), { timeout: 20_000 }).toBe('503 database_unavailable');
    other.exec('rollback');
    await expect.poll(() => readiness(web.url), { timeout: 20_000 }).toBe('200 ready');
  });

  test('fails during a stop, when new requests are refused and running ones finish', async () => {
    const { web, pool, provider, api, newClient } = await openSite({
      env: { KEYPOOL_PUBLIC_URL: 'https://pool.example/base' },
    });
    await pool.addKey();
    const { post } = await newClient();
    const gate = new Gate();
    provider.always({ gate });
    const running = api('generate', { prompt: 'Hi' });
    await gate.reached();
    const stopped = web.stop();
    expect(await readiness(web.url)).toBe('503 stopping');
    expect((await fetch(`${web.url}/healthz`)).status).toBe(200);
    expect(await errorOf(await api('generate', { prompt: 'Hi' }))).toMatchObject({ status: 503, code: 'pool_busy' });
    expect(await errorOf(await post('/base/api/llm/generate', { prompt: 'Hi' }))).toMatchObject({ code: 'pool_busy' });
    expect((await post('/v1/chat/completions', CHAT)).status).toBe(503);
    gate.release();
    expect(await (await running).json()).toMatchObject({ text: DEFAULT_ANSWER });
    await stopped;
    await expect(readiness(web.url)).rejects.toThrow();
    expect(await pool.ledger()).toHaveLength(1);
  });
});

describe('/metrics', () => {
  test('is for the admin alone', async () => {
    const { web, newClient } = await openSite();
    const headers = { 'x-api-key': (await newClient()).secret };
    expect(await errorOf(await fetch(`${web.url}/metrics`))).toMatchObject({ status: 401, code: 'unauthorized' });
    expect((await fetch(`${web.url}/metrics`, { headers })).status).toBe(403);
    const allowed = await fetch(`${web.url}/metrics`, { headers: AS_ADMIN });
    expect(allowed.headers.get('content-type')).toMatch(/^text\/plain; version=0.0.4/);
  });

  test('agrees with the ledger, and has no label that a caller chose', async () => {
    const { web, pool, api, newClient } = await openSite();
    const key = await pool.addKey();
    const client = await newClient();
    await (await client.post('/v1/chat/completions', { ...CHAT, stream: true })).text();
    await api('generate', { prompt: 'Hi' });
    await api('generate', { prompt: 'Hi', model: 'claude' });
    await api('generate', { prompt: 'Hi', model: 'made-up' });
    const ledger = await pool.ledger();
    const total = (column: string) => ledger.reduce((sum, row) => sum + row[column], 0);
    const found = await samples(web.url);
    expect(found).toMatchObject({
      'keypool_requests_total{model="fast",caller="client",outcome="answered"}': 1,
      'keypool_requests_total{model="fast",caller="operator",outcome="answered"}': 1,
      'keypool_requests_total{model="claude",caller="operator",outcome="pool_empty"}': 1,
      'keypool_provider_calls_total{model="fast",provider="openai",outcome="answered"}': 2,
      'keypool_tokens_total{model="fast",provider="openai",type="prompt"}': total('prompt_tokens'),
      'keypool_tokens_total{model="fast",provider="openai",type="completion"}': total('completion_tokens'),
      'keypool_request_duration_seconds_bucket{model="fast",le="300"}': 2,
      'keypool_request_duration_seconds_count{model="fast"}': 2,
      'keypool_request_duration_seconds_count{model="claude"}': 0,
      'keypool_time_to_first_token_seconds_bucket{model="fast",le="+Inf"}': 1,
      'keypool_keys{status="active"}': 1,
      'keypool_keys{status="revoked"}': 0,
      keypool_requests_in_flight: 0,
    });
    for (const name of ['made-up', client.id, key.id]) expect(Object.keys(found).join()).not.toContain(name);
  });

  test('shows what runs and what waits', async () => {
    const { web, pool, provider } = await openSite();
    await pool.addKey({ daily: 1000 });
    const gate = new Gate();
    provider.always({ gate });
    const asked = [1, 2].map(() => pool.ask('Hi', { maxOutputTokens: 700 }));
    await gate.reached();
    await expect.poll(() => samples(web.url)).toMatchObject({ keypool_requests_in_flight: 2, keypool_queue_length: 1 });
    gate.release();
    await Promise.all(asked);
  });
});

describe('a request’s id', () => {
  test('is the same in the reply, the log and every ledger row of a failover', async () => {
    const { pool, provider, newClient } = await openSite();
    const failing = await pool.addKey();
    await pool.addKey({ provider: 'anthropic' });
    provider.always(OUTAGE, { key: failing.apiKey });
    const { post, secret } = await newClient();
    const headers = { 'x-api-key': secret, 'x-request-id': 'chosen' };
    const response = await post('/v1/chat/completions', CHAT, { headers });
    const id = response.headers.get('x-request-id');
    expect(id).toMatch(UUID);
    expect((await pool.ledger()).map((row) => row.request_id)).toEqual([id, id]);
    expect(linesAbout(pool.logged, response)).toMatchObject([
      { level: 'warn', outcome: 'provider_down' },
      { level: 'debug', outcome: 'answered', model: 'fast', callerKind: 'client' },
    ]);
    for (const text of [secret, failing.apiKey, 'private question', DEFAULT_ANSWER]) {
      expect(pool.logged.join()).not.toContain(text);
    }
  });

  test('marks refusals: the pool’s as warnings, the caller’s at debug, and never with a link', async () => {
    const { web, pool, newClient } = await openSite();
    const empty = await (await newClient()).post('/v1/chat/completions', CHAT);
    expect(linesAbout(pool.logged, empty)).toMatchObject([{ level: 'warn', outcome: 'pool_empty' }]);
    const lost = await fetch(`${web.url}/nowhere/a-secret-link`);
    expect(linesAbout(pool.logged, lost)).toMatchObject([{ level: 'debug', status: 404 }]);
    expect(pool.logged.join()).not.toContain('a-secret-link');
  });
});
