import { expect, test } from 'vitest';
import { DAY, HOUR } from '../../src/common/clock.js';
import { readProviderError } from '../../src/providers/provider-error.js';
import { statedWait } from '../../src/providers/stated-wait.js';
import { poolOf } from './one-provider.js';
import { failing, NOW } from './shapes/shape.js';

const now = Date.parse(NOW);
const spent = (name: string, reset: string, left = '0') => ({
  [name]: reset,
  [name.replace('reset', 'remaining')]: left,
});

test.each([
  [{ 'retry-after': '7' }, 7000],
  [{ 'retry-after': '2', 'retry-after-ms': '1500.2' }, 1501],
  [{ 'retry-after': 'Fri, 15 Jan 2027 12:01:00 GMT' }, 60_000],
  [{ ...spent('x-ratelimit-reset-tokens', '644ms'), ...spent('x-ratelimit-reset-requests', '6h0m0s', '9') }, 644],
  [spent('x-ratelimit-reset-requests', '6m0s'), 360_000],
  [spent('anthropic-ratelimit-input-tokens-reset', '2027-01-15T12:00:30Z'), 30_000],
  [{ 'retry-after': '3', ...spent('anthropic-ratelimit-tokens-reset', '2027-01-15T12:00:30Z') }, 3000],
  [{ 'x-ratelimit-reset': String(now + 5000) }, 5000],
  [{ 'x-ratelimit-reset': String(now / 1000 + 5) }, 5000],
  [{ 'retry-after': '9'.repeat(400) }, 7 * DAY],
  [{ 'retry-after': '-5' }, undefined],
  [{ 'retry-after': '0' }, undefined],
  [{ 'retry-after': 'soon' }, undefined],
  [{}, undefined],
])('the wait in %j', (headers, wait) => {
  expect(statedWait(readProviderError(429, headers, {}), { outcome: 'rate_limited' }, now)).toBe(wait);
});

test.each([
  ['2027-03-14T08:00:00Z', 23],
  ['2027-11-07T07:00:00Z', 25],
  ['2027-07-01T06:30:00Z', 0.5],
])('at %s the Pacific day has %d hours left', (time, hours) => {
  const rule = { outcome: 'rate_limited', wait: 'pacific_midnight' } as const;
  expect(statedWait(readProviderError(429, {}, {}), rule, Date.parse(time))).toBe(hours * HOUR);
});

test('an absurd wait puts the trial of a key 32 days off', async () => {
  const pool = await poolOf('openai', {}, { now: NOW });
  await pool.addKey({ provider: 'lab' });
  pool.provider.next(failing(402, {}, { 'retry-after': '9'.repeat(30) }));
  await expect(pool.ask()).rejects.toThrow();
  const row = await pool.core.store.db.selectFrom('llm_api_keys').select('trial_at').executeTakeFirstOrThrow();
  expect(Math.round((Number(row.trial_at) - now) / DAY)).toBe(32);
});
