import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { expect, test } from 'vitest';
import { packageRoot } from '../../src/common/package.js';
import { textOf } from '../support/discord/index.js';
import { DONOR_ID } from '../support/pool.js';
import { Gate } from '../support/providers/index.js';
import { useDatabase, usePool } from '../support/use-pool.js';
import { useCluster } from './cluster.js';

test('instances that start together share keys, holds and the audit channel', { timeout: 120_000 }, async () => {
  const targets = (model: string) => ({ targets: [{ provider: 'openai', model }] });
  const models = { fast: targets('gpt-5.4-mini'), large: targets('gpt-5.4') };
  const cluster = await useCluster(await useDatabase('empty'), { settings: { models } });
  const { provider } = cluster;
  const [bot, other] = await Promise.all([cluster.startBot(), cluster.start()]);
  await Promise.all([bot, other].map(({ program }) => program.waitFor(/reset-periods.*A job ran/)));
  const change = (path: string, fields = {}) => other.post(`key/${path}`, { owner_discord_id: DONOR_ID, ...fields });

  expect(await bot.ask()).toBe(503);
  const key = await cluster.addKey(other);
  await expect.poll(bot.ask).toBe(200);

  expect(await change('update_limits', { models: ['large'] })).toMatchObject({ status: 200 });
  expect(await bot.ask()).toBe(503);
  await change('update_limits', { models: null });
  await expect.poll(bot.ask).toBe(200);

  const gate = new Gate();
  provider.next({ gate });
  const running = bot.ask();
  await gate.reached();
  const late = await cluster.start();
  expect(await cluster.holds()).toHaveLength(1);
  expect(await late.ask()).toBe(200);

  await change('remove');
  const calls = provider.requests.length;
  expect(await Promise.all([bot.ask(), late.ask(), other.ask()])).toEqual([503, 503, 503]);
  expect(provider.requests).toHaveLength(calls);
  gate.release();
  expect(await running).toBe(200);
  const ledger = await cluster.ledger();
  expect(ledger.map((row) => row.outcome)).toEqual(Array(4).fill('answered'));
  expect(ledger.reduce((total, row) => total + row.total_tokens, 0)).toBe(provider.tokens().total);

  const events = () => cluster.db.selectFrom('audit_events').select('posted').where('key_id', '=', key.id).execute();
  await expect.poll(events).toEqual(Array(4).fill({ posted: 1 }));
  const audit = cluster.discord.posts(cluster.auditChannel).map(textOf).join('\n');
  expect(audit).toContain(key.id);
  expect(audit.match(/revoked/g)).toHaveLength(1);
});

test('jobs that run on every instance at once do their work once', async () => {
  const pool = await usePool({
    now: new Date(Date.now() - 40 * 86_400_000).toISOString(),
    provider: { defaults: { text: 'word '.repeat(2000) } },
  });
  const key = await pool.addKey({ daily: 1000 });
  await pool.ask();
  await pool.ask().catch(() => {});
  expect((await pool.key(key.id)).status).toBe('paused_daily_limit');
  const eventsBefore = (await pool.events()).length;

  const { config, store } = pool.core;
  const runs = ['reset-periods', 'prune', 'recheck-keys'].flatMap((job) => [job, job]);
  const exits = runs.map((job) =>
    once(new Worker(join(packageRoot, `dist/src/jobs/workers/${job}.js`), { workerData: { config } }), 'exit'),
  );
  expect((await Promise.all(exits)).flat()).toEqual(runs.map(() => 0));

  expect((await pool.events()).slice(eventsBefore)).toHaveLength(1);
  expect(await store.db.selectFrom('llm_api_keys').select('status').execute()).toEqual([{ status: 'active' }]);
  const receipts = store.db.selectFrom('donor_notices').select('id').where('occasion', 'like', 'receipt:%');
  expect(await receipts.execute()).toHaveLength(1);
});
