import { expect, test } from 'vitest';
import { usePool } from '../support/use-pool.js';

test('totals follow the day and the month before any job has tidied the keys', async () => {
  const pool = await usePool({ now: '2030-03-10T12:00:00Z' });
  await pool.addKey({ daily: 1000, monthly: 5000 });
  pool.provider.next({ text: 'word '.repeat(2000) });
  const first = (await pool.ask()).usage.totalTokens;
  await pool.addKey({ daily: 9000, monthly: 9000 });
  const second = (await pool.ask()).usage.totalTokens;
  const used = first + second;
  expect(await pool.core.summary()).toMatchObject({ donors: 1, today: { used, left: 9000 - second } });
  pool.setTime('2030-03-11T00:00:01Z');
  expect(await pool.core.summary()).toMatchObject({
    keysByStatus: { active: 2 },
    today: { used: 0, left: 10_000 - second },
    thisMonth: { used, left: 14_000 - used },
  });
  pool.setTime('2030-04-01T00:00:01Z');
  expect(await pool.core.summary()).toMatchObject({ today: { left: 10_000 }, thisMonth: { used: 0, left: 14_000 } });
});
