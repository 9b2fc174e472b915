import { expect, test } from 'vitest';
import { repeat } from '../../src/common/repeat.js';

test('a failure that goes on is reported once, and again after a success', async () => {
  const runs = ['down', 'down', 'down', 'full', undefined, 'full', 'full'];
  const reported: string[] = [];
  async function task() {
    const fault = runs.shift();
    if (fault) throw new Error(fault);
  }
  const repeater = repeat(1, task, (error) => reported.push(error.message));
  await expect.poll(() => runs).toEqual([]);
  await repeater.stop();
  expect(reported).toEqual(['down', 'full', 'full']);
});
