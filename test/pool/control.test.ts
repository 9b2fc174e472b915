import { expect, test } from 'vitest';
import { DONOR_ID, donor, MEMBER_ID, member, moderator } from '../support/pool.js';
import { Gate } from '../support/providers/index.js';
import { usePool } from '../support/use-pool.js';

test('a moderator can go under the donor’s caps and back, but never above', async () => {
  const pool = await usePool();
  const { id } = await pool.addKey({ daily: 50_000, rpm: 10 });
  const set = async (actor, changes) => (await pool.core.keys.setLimits(actor, [id], changes))[0];

  expect(await set(moderator, { daily: 10_000 })).toMatchObject({
    limits: { daily: 10_000 },
    ceilings: { daily: 50_000 },
  });
  await expect(set(moderator, { daily: 50_001 })).rejects.toThrow('The daily cap cannot go above 50,000');
  await expect(set(moderator, { rpm: null })).rejects.toMatchObject({ code: 'forbidden' });
  expect((await set(donor, { daily: 80_000 })).limits.daily).toBe(10_000);
  expect((await set(moderator, { daily: 80_000 })).limits.daily).toBe(80_000);
  expect((await set(donor, { daily: 90_000 })).limits.daily).toBe(90_000);
});

test('another member can neither see nor change a key', async () => {
  const pool = await usePool();
  const { keys } = pool.core;
  const { id } = await pool.addKey();
  expect(await keys.list(member)).toEqual([]);
  for (const attempt of [
    keys.list(member, DONOR_ID),
    keys.choose(member, { keyId: id }),
    keys.setLimits(member, [id], { daily: 1000 }),
    keys.revoke(member, [id]),
  ].map((promise) => promise.catch((error) => error.code))) {
    expect(await attempt).toBe('forbidden');
  }
  expect(await pool.events()).toEqual(['key_added']);
});

test('the key may be left out only where the donor has just one', async () => {
  const pool = await usePool();
  const { keys } = pool.core;
  await expect(keys.choose(donor, {})).rejects.toThrow('You have no key');
  const { id } = await pool.addKey();
  expect((await keys.choose(donor, {})).id).toBe(id);
  expect((await keys.choose(moderator, { donorId: DONOR_ID })).id).toBe(id);
  await expect(keys.choose(moderator, { keyId: id, donorId: MEMBER_ID })).rejects.toThrow('no such key');
  await pool.addKey();
  await expect(keys.choose(donor, {})).rejects.toThrow('more than one key');
});

test('several keys change together or not at all', async () => {
  const pool = await usePool();
  const [large, small] = [await pool.addKey({ daily: 90_000 }), await pool.addKey({ daily: 5000 })];
  await expect(pool.core.keys.setLimits(moderator, [large.id, small.id], { daily: 8000 })).rejects.toThrow();
  expect((await pool.key(large.id)).limits.daily).toBe(90_000);
});

test('revoking lets a running answer settle, serves no more, and allows the key to be donated again', async () => {
  const pool = await usePool();
  const key = await pool.addKey();
  const gate = new Gate();
  pool.provider.next({ gate });
  const running = pool.ask();
  await expect.poll(() => pool.provider.inFlight).toBe(1);
  await pool.core.keys.revoke(donor, [key.id]);
  gate.release();
  const { usage } = await running;

  expect(await pool.key(key.id)).toMatchObject({
    status: 'revoked',
    used: { today: usage.totalTokens },
    heldTokens: 0,
  });
  await expect(pool.ask()).rejects.toMatchObject({ code: 'pool_empty' });
  await pool.core.keys.add({ donor, via: 'api', provider: 'openai', apiKey: key.apiKey, limits: {} });
  expect((await pool.ask()).finishReason).toBe('stop');
});

test('resuming an invalid key asks the provider again', async () => {
  const pool = await usePool();
  const key = await pool.addKey();
  pool.provider.revokeKey(key.apiKey);
  await expect(pool.ask()).rejects.toThrow();
  expect(await pool.core.keys.resume(donor, [key.id])).toMatchObject([{ status: 'invalid' }]);
  pool.provider.addKey(key.apiKey);
  await expect(pool.core.keys.resume(member, [key.id])).rejects.toMatchObject({ code: 'forbidden' });
  expect((await pool.key(key.id)).status).toBe('invalid');
  expect(await pool.core.keys.resume(donor, [key.id])).toMatchObject([{ status: 'active' }]);
});
