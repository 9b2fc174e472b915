import { expect, onTestFinished, test } from 'vitest';
import { startJobs } from '../../src/jobs/scheduler.js';
import { usePool } from '../support/use-pool.js';

test('a worker releases a key that reached its cap while the process was down', async () => {
  const pool = await usePool({ now: '2020-01-10T12:00:00Z', provider: { defaults: { text: 'word '.repeat(2000) } } });
  await pool.addKey({ daily: 1000 });
  await pool.ask();
  const jobs = await startJobs({ core: pool.core });
  onTestFinished(() => jobs.stop());
  await expect.poll(() => pool.events()).toEqual(['key_added', 'key_cap_reached', 'key_released']);
});
