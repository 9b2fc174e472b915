import { expect, test } from 'vitest';
import { Gate } from '../support/providers/index.js';
import { usePool } from '../support/use-pool.js';

/** A pool whose only key has room for one hold, which a paused answer has taken. */
async function blockedPool(settings = {}) {
  const pool = await usePool({ settings: { pool: settings } });
  await pool.addKey({ daily: 8000 });
  const gate = new Gate();
  pool.provider.next({ gate });
  const first = pool.ask('first');
  await expect.poll(() => pool.provider.inFlight).toBe(1);
  const askAs = (id: string, prompt: string) => pool.ask(prompt, { caller: { kind: 'operator', id } });
  const prompts = () => pool.provider.requests.flatMap(({ body }) => body.messages?.[0].content ?? []);
  return { pool, gate, first, askAs, prompts };
}

test('callers take turns, however many requests each has waiting', async () => {
  const { gate, askAs, prompts } = await blockedPool();
  const waiting = [askAs('a', 'a1'), askAs('a', 'a2'), askAs('a', 'a3'), askAs('b', 'b1'), askAs('b', 'b2')];
  gate.release();
  await Promise.all(waiting);
  expect(prompts()).toEqual(['first', 'a1', 'b1', 'a2', 'b2', 'a3']);
});

test('a full queue drops the newest request of the caller who has the most', async () => {
  const { gate, askAs, prompts } = await blockedPool({ queue_size: 3 });
  const [a1, a2, a3, b1] = [askAs('a', 'a1'), askAs('a', 'a2'), askAs('a', 'a3'), askAs('b', 'b1')];
  await expect(a3).rejects.toMatchObject({ code: 'pool_busy' });
  gate.release();
  await Promise.all([a1, a2, b1]);
  expect(prompts()).toEqual(['first', 'a1', 'b1', 'a2']);
});

test('a request that waits too long is refused as busy, and costs nothing', async () => {
  const { pool, gate, first } = await blockedPool({ queue_timeout_seconds: 1 });
  await expect(pool.ask()).rejects.toMatchObject({ code: 'pool_busy' });
  gate.release();
  await first;
  expect(await pool.ledger()).toHaveLength(1);
});

test('a caller that leaves the queue costs nothing', async () => {
  const { pool, gate, first } = await blockedPool();
  const stop = new AbortController();
  const waiting = pool.ask('second', { signal: stop.signal });
  stop.abort();
  expect(await waiting).toMatchObject({ finishReason: 'stopped', usage: { totalTokens: 0 } });
  gate.release();
  await first;
  expect(await pool.ledger()).toHaveLength(1);
});

test('a small request does not take the key that a large one is waiting for', async () => {
  const { pool, gate, askAs } = await blockedPool();
  const large = askAs('a', 'large');
  const small = pool.ask('small', { maxOutputTokens: 10 });
  // Long enough for the queue to have been served and for any hold to have been written.
  for (let turn = 0; turn < 5; turn++) await pool.core.store.batch(async () => {});
  expect(await pool.core.store.db.selectFrom('key_holds').select('id').execute()).toHaveLength(1);
  expect(await pool.ledger()).toEqual([]);
  gate.release();
  expect(await Promise.all([large, small])).toHaveLength(2);
});
