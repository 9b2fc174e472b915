import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Batcher } from '../../src/store/batcher.js';
import { waitFor } from '../support/discord/wait.js';

/** A batcher whose commits end only when told to. Each doubles its jobs, and fails if one of them is negative. */
function stalledBatcher(options?) {
  const batches = [];
  let resume = () => {};
  const resumed = new Promise<void>((resolve) => {
    resume = resolve;
  });
  const batcher = new Batcher(async (jobs: number[]) => {
    batches.push(jobs);
    await resumed;
    if (jobs.some((job) => job < 0)) throw new Error('negative');
    return jobs.map((job) => 2 * job);
  }, options);
  return { batches, resume, add: (jobs) => Promise.allSettled(jobs.map((job) => batcher.add(job))) };
}

const outcomes = (settled) => settled.map(({ value, reason }) => value ?? reason.message);

test('one batch runs at a time, and the next takes all that has come meanwhile', async () => {
  const { batches, resume, add } = stalledBatcher();
  const first = add([1, 2]);
  await waitFor(() => batches.length === 1);
  const second = add([3]);
  await sleep(20);
  const third = add([4]);
  resume();
  expect(outcomes([...(await first), ...(await second), ...(await third)])).toEqual([2, 4, 6, 8]);
  expect(batches.map(String)).toEqual(['1,2', '3,4']);
});

test('overlapping batches keep to their size, do not wait for each other, and fail only the job at fault', async () => {
  const { batches, resume, add } = stalledBatcher({ overlappingJobs: 2 });
  const all = add([1, 2, -3, 4, 5]);
  await waitFor(() => batches.length === 3);
  expect(batches.map(String)).toEqual(['1,2', '-3,4', '5']);
  resume();
  expect(outcomes(await all)).toEqual([2, 4, 'negative', 8, 10]);
});
