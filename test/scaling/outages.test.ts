import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { sum } from '../faults/books.js';
import { Gate } from '../support/providers/index.js';
import { lacks, startPostgres, startRedis } from '../support/servers.js';
import { useCluster } from './cluster.js';

const CAP = 3000;
const MOST_REQUESTS = 5000;
const patiently = { timeout: 45_000 };

test.skipIf(lacks('redis-server'))(
  'three instances under load keep the caps through a kill, a Redis outage and a PostgreSQL restart',
  { timeout: 180_000 },
  async () => {
    const [postgres, redis] = await Promise.all([startPostgres(), startRedis()]);
    onTestFinished(() => Promise.all([postgres.remove(), redis.remove()]));
    const cluster = await useCluster(postgres.url, {
      env: { KEYPOOL_REDIS_URL: redis.url },
      provider: { defaults: { text: 'word '.repeat(400), tokensPerChunk: 100, chunkDelayMs: 5 } },
      // The small keys then go first, so that every stage meets caps.
      settings: { pool: { max_output_tokens: 400, strategy: 'least-used' } },
    });
    const { provider, db } = cluster;
    const instances = await Promise.all([cluster.start(), cluster.start(), cluster.start()]);
    const [first, second, doomed] = instances;
    const survivors = [first, second];
    const rates = { rpm_limit: 10_000, tpm_limit: 10_000_000 };
    const large = await cluster.addKey(first, { ...rates, daily_limit_tokens: 1e9, monthly_limit_tokens: 1e9 });
    const small: (typeof large)[] = [];
    async function addSmallKey() {
      small.push(await cluster.addKey(survivors[small.length % 2], { ...rates, monthly_limit_tokens: CAP }));
    }
    async function smallKeysAreSpent() {
      const withRoom = db
        .selectFrom('llm_api_keys')
        .select('id')
        .where('id', '!=', large.id)
        .where('current_monthly_usage_tokens', '<', CAP - 500);
      await expect.poll(() => withRoom.execute(), patiently).toEqual([]);
    }

    const seen = new Map(instances.map((instance) => [instance, [] as number[]]));
    let loading = true;
    onTestFinished(() => {
      loading = false;
    });
    const load = Promise.allSettled(
      [...instances, ...instances, ...instances].map(async (instance) => {
        for (let count = 0; loading && count < MOST_REQUESTS; count++) {
          const status = await instance.ask();
          seen.get(instance).push(status);
          if (status !== 200) await sleep(100);
        }
      }),
    );
    async function eachGives(status: number, among = survivors) {
      const marks = among.map((instance) => seen.get(instance).length);
      const counts = () =>
        among.map(
          (one, at) =>
            seen
              .get(one)
              .slice(marks[at])
              .filter((got) => got === status).length,
        );
      await expect.poll(() => Math.min(...counts()), patiently).toBeGreaterThanOrEqual(6);
    }
    /** Every asker is stopped inside a call, with its hold open. */
    async function inMidCall(askers: number, fault: () => Promise<unknown>) {
      const gate = new Gate();
      const stopGating = provider.always({ gate });
      await gate.reached(askers);
      await fault();
      stopGating();
      gate.release();
    }

    await addSmallKey();
    await eachGives(200, instances);
    await smallKeysAreSpent();
    await addSmallKey();
    await inMidCall(9, () => {
      doomed.program.kill('SIGKILL');
      return doomed.program.exited;
    });

    await redis.halt();
    await addSmallKey();
    await eachGives(200);
    await smallKeysAreSpent();

    await addSmallKey();
    await inMidCall(6, postgres.halt);
    const callsBefore = provider.requests.length;
    await eachGives(503);
    await eachGives(503);
    expect(provider.requests).toHaveLength(callsBefore);

    await Promise.all([postgres.resume(), redis.resume()]);
    await eachGives(200);
    await smallKeysAreSpent();
    loading = false;
    await load;
    await expect.poll(cluster.holds, patiently).toEqual([]);

    const ledger = await cluster.ledger();
    expect(ledger.filter((row) => row.outcome === 'lost')).toHaveLength(3);
    for (const key of [large, ...small]) {
      const charged = sum(ledger.filter((row) => row.key_id === key.id).map((row) => row.total_tokens));
      expect(charged).toBeGreaterThanOrEqual(provider.tokens(key.apiKey).total);
      if (key !== large) expect(charged).toBeLessThanOrEqual(CAP);
      const row = await db.selectFrom('llm_api_keys').selectAll().where('id', '=', key.id).executeTakeFirstOrThrow();
      expect(row).toMatchObject({ held_tokens: 0, current_monthly_usage_tokens: charged });
    }
    expect(new Set([...seen.values()].flat())).toEqual(new Set([200, 503]));
    for (const { program } of survivors) {
      await program.waitFor(/Redis cannot be used.*Redis is back/s);
      expect(await program.stop()).toMatchObject({ code: 0 });
    }
  },
);
