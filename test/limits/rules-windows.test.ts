import { expect, test } from 'vitest';
import { MINUTE } from '../../src/common/clock.js';
import { createLocalWindows } from '../../src/limits/rules/local-windows.js';

function open(capacity = 10) {
  const time = { now: 0 };
  const windows = createLocalWindows({ clock: () => time.now, journal: { note() {} }, saved: [], capacity });
  const take = (counter, estimate) =>
    windows.take({ counter, spare: 'spare', threshold: { tokens: 100, windowMs: MINUTE } }, estimate);
  return { time, take };
}

test('a window runs from first use, and passes requests while under the threshold', () => {
  const { time, take } = open();
  take('a', 50).settle(0);
  time.now = 500;
  take('a', 10).settle(99);
  expect(take('a', 1)).toMatchObject({ passed: true, remaining: 0 });
  time.now = MINUTE + 499;
  expect(take('a', 1)).toEqual({ passed: false, endsAt: MINUTE + 500 });
  time.now += 1;
  expect(take('a', 1).remaining).toBe(99);
});

test('after the window has turned, the next one owes the excess and gets no refund', () => {
  const { time, take } = open();
  const [short, long] = [take('a', 40), take('a', 40)];
  time.now = MINUTE;
  take('a', 10);
  short.settle(5);
  long.settle(70);
  expect(take('a', 1).remaining).toBe(100 - 10 - 30 - 1);
});

test('a flood of new values shares one counter and resets nothing', () => {
  const { time, take } = open(3);
  take('spent', 100);
  const passed = Array.from({ length: 1000 }, (_, index) => take(`new${index}`, 50)).filter(({ passed }) => passed);
  expect(passed).toHaveLength(2 + 2);
  expect(take('spent', 1).passed).toBe(false);
  time.now = MINUTE;
  expect([take('x', 100).passed, take('y', 100).passed]).toEqual([true, true]);
});

test('requests that cost nothing take up no room', () => {
  const { take } = open(2);
  for (let index = 0; index < 10; index++) take(`free${index}`, 50).settle(0);
  expect([take('x', 100).passed, take('y', 100).passed]).toEqual([true, true]);
});
