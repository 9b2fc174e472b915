import fc from 'fast-check';
import { expect, test } from 'vitest';
import { goesBefore, Heap } from '../../src/pool/selector/heap.js';
import { runs } from '../support/fuzz.js';
import { Gate } from '../support/providers/index.js';
import { usePool } from '../support/use-pool.js';

async function poolOfThree(strategy: string, caps = [100_000, 100_000, 100_000]) {
  const pool = await usePool({ settings: { pool: { strategy } }, now: '2027-03-10T12:00:00Z' });
  const keys = [];
  for (const daily of caps) keys.push(await pool.addKey({ daily }));
  /** Which key, by its position, serves the next request. */
  async function next(text = 'Short.') {
    pool.provider.next({ text });
    await pool.ask();
    return keys.findIndex((key) => key.apiKey === pool.provider.requests.at(-1)?.key);
  }
  return { pool, next };
}

const LONG = 'word '.repeat(1500);

test('most-remaining picks the key with the most left', async () => {
  const { next } = await poolOfThree('most-remaining', [50_000, 101_000, 100_000]);
  expect([await next(), await next(LONG), await next()]).toEqual([1, 1, 2]);
});

test('least-used picks the key that has given the least today, whatever its cap', async () => {
  const { next } = await poolOfThree('least-used', [900_000, 50_000, 50_000]);
  expect([await next(LONG), await next(), await next(LONG), await next(), await next()]).toEqual([0, 1, 2, 1, 1]);
});

test('round-robin takes turns', async () => {
  const { next } = await poolOfThree('round-robin', [50_000, 900_000, 50_000]);
  expect([await next(LONG), await next(), await next(), await next(), await next()]).toEqual([0, 1, 2, 0, 1]);
});

test('least-recently-used remembers across a restart', async () => {
  const { pool, next } = await poolOfThree('least-recently-used');
  const before = [await next(), await next()];
  await pool.restart();
  expect([...before, await next(), await next()]).toEqual([0, 1, 2, 0]);
});

test('least-in-flight avoids a key that is still answering', async () => {
  const { pool, next } = await poolOfThree('least-in-flight');
  const gate = new Gate();
  pool.provider.next({ gate });
  const slow = pool.ask();
  await expect.poll(() => pool.provider.inFlight).toBe(1);
  expect([await next(), await next(), await next(), await next()]).toEqual([1, 2, 1, 2]);
  gate.release();
  await slow;
});

test('the heap finds what sorting would', () => {
  const step = fc.record({ item: fc.nat(29), score: fc.option(fc.nat(9)), accepted: fc.uniqueArray(fc.nat(29)) });
  fc.assert(
    fc.property(fc.array(step, { maxLength: 120, size: 'max' }), (steps) => {
      const items = Array.from({ length: 30 }, (_, turn) => ({ score: 0, turn, position: -1 }));
      const heap = new Heap();
      const present = new Set<(typeof items)[number]>();
      for (const { item, score, accepted } of steps) {
        if (score === null) {
          heap.remove(items[item]);
          present.delete(items[item]);
        } else {
          heap.place(Object.assign(items[item], { score }));
          present.add(items[item]);
        }
        const accepts = ({ turn }) => accepted.includes(turn);
        expect(heap.first(accepts)).toBe([...present].sort((a, b) => (goesBefore(a, b) ? -1 : 1)).find(accepts));
      }
    }),
    runs(1, 100),
  );
});
