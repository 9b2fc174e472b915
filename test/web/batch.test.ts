import { expect, test } from 'vitest';
import { BATCH_PARALLELISM, LARGEST_BATCH } from '../../web/api/batch.js';
import { moderator } from '../support/pool.js';
import { Gate } from '../support/providers/index.js';
import { errorOf, openSite } from './site.js';

const prompts = (length) => Array.from({ length }, (_, index) => ({ prompt: `Question ${index}`, max_tokens: 20 }));
const echo = ({ body }) => /Question \d+/.exec(JSON.stringify(body))[0];

async function openWithKey(options = {}) {
  const site = await openSite(options);
  await site.pool.addKey();
  return site;
}

test('results keep their order when the first ends last', async () => {
  const { api, provider, pool } = await openWithKey();
  const gate = new Gate();
  provider.next({ gate, text: echo });
  provider.always({ text: echo });
  const asking = api('batch', { requests: prompts(20) });
  await expect.poll(() => pool.ledger()).toHaveLength(19);
  gate.release();
  const { results } = await (await asking).json();
  expect(results.map(({ text }) => text)).toEqual(prompts(20).map(({ prompt }) => prompt));
});

test('a wrong or limited request fails alone', async () => {
  const { newClient } = await openWithKey();
  const client = await newClient({ rpm: 1 });
  const requests = [5, { prompt: 'Hi', stream: true }, { prompt: 'Hi', model: 'other' }, ...prompts(4)];
  const { results } = await (await client.post('/api/llm/batch', { requests })).json();
  expect(results.map(({ error }) => error?.status)).toEqual([400, 400, 404, undefined, undefined, undefined, 429]);
  expect(results[1].error.message).toBe('stream must be false in a batch.');
  expect(results[6].error.retry_after).toBeGreaterThan(0);
});

test('each request has a timeout of its own', async () => {
  const { api, provider } = await openWithKey({ settings: { pool: { request_timeout_seconds: 2 } } });
  provider.next({ gate: new Gate() }, { times: BATCH_PARALLELISM });
  const { results } = await (await api('batch', { requests: prompts(BATCH_PARALLELISM + 1) })).json();
  expect(results.pop().finish_reason).toBe('stop');
  expect(results.map(({ error }) => error.code)).toEqual(Array(BATCH_PARALLELISM).fill('upstream_timeout'));
});

test('only so many run at once, and a hang-up stops them and the rest', async () => {
  const { api, provider, pool, web } = await openWithKey();
  const gate = new Gate();
  const caller = new AbortController();
  provider.always({ gate });
  const asking = api('batch', { requests: prompts(LARGEST_BATCH) }, { signal: caller.signal });
  await gate.reached(BATCH_PARALLELISM);
  caller.abort();
  await expect(asking).rejects.toThrow();
  await web.stop();
  await pool.restart();
  expect((await pool.ledger()).map(({ outcome }) => outcome)).toEqual(Array(BATCH_PARALLELISM).fill('caller_left'));
});

test('revoking a client ends its running batch', async () => {
  const { newClient, provider, pool } = await openWithKey();
  const client = await newClient();
  const gate = new Gate();
  provider.always({ gate });
  const asking = client.post('/api/llm/batch', { requests: prompts(BATCH_PARALLELISM + 1) });
  await gate.reached(BATCH_PARALLELISM);
  await pool.core.clients.revoke(moderator, client.id);
  gate.release();
  expect((await (await asking).json()).results.at(-1).error.code).toBe('unauthorized');
});

test.each([0, LARGEST_BATCH + 1])('refuses a batch of %i', async (size) => {
  const { api } = await openSite();
  expect(await errorOf(await api('batch', { requests: prompts(size) }))).toMatchObject({
    status: 400,
    field: 'requests',
  });
});
