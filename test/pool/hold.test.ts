import { expect, test } from 'vitest';
import { readKey } from '../../src/pool/keys/rows.js';
import { NO_CHARGE } from '../../src/pool/ledger/charge.js';
import { Ledger } from '../../src/pool/ledger/ledger.js';
import { holdsOf } from '../faults/books.js';
import { donor } from '../support/pool.js';
import { usePool } from '../support/use-pool.js';

test('a hold is refused if the key has changed since it was chosen, though it is active and has room', async () => {
  const pool = await usePool();
  const { store, clock, keys } = pool.core;
  const { id } = await pool.addKey();
  const seen = await readKey(store.db, id);
  // Only the selector enforces a rate limit, so nothing but the revision can refuse this hold.
  await keys.setLimits(donor, [id], { rpm: 1 });
  const wanted = {
    ...{ key_id: id, request_id: 'r', caller_kind: 'operator', caller_id: 'test', model: 'fast', provider: 'openai' },
    ...{ provider_model: 'gpt-5.4-mini', day: seen.usage_day, started_at: clock(), expires_at: clock() + 60_000 },
    ...{ prompt_tokens: 10, completion_tokens: 20, cost: null },
  };
  const ledger = new Ledger({ store, clock });

  const refused = await ledger.hold(wanted, seen.revision);
  expect(refused).toMatchObject({ hold: undefined, key: { status: 'active', rpm_limit: 1, held_tokens: 0 } });
  expect(await holdsOf(pool)).toEqual([]);
  expect((await ledger.hold(wanted, refused.key.revision)).key.held_tokens).toBe(30);
});

test('settlements that share a commit are summed for each model and each member', async () => {
  const pool = await usePool();
  const { store, clock } = pool.core;
  const key = await readKey(store.db, (await pool.addKey()).id);
  const ledger = new Ledger({ store, clock });
  const calls = [
    ['fast', 'ann', 1],
    ['smart', 'bob', 20],
    ['fast', 'bob', 300],
    ['smart', 'ann', 4000],
    ['fast', 'ann', 50_000],
  ];
  const hold = ([model, member, tokens]) => ({
    ...{ key_id: key.id, request_id: 'r', caller_kind: 'member', caller_id: member, model, provider: 'openai' },
    ...{ provider_model: model, day: key.usage_day, started_at: clock(), expires_at: clock() + 60_000 },
    ...{ prompt_tokens: tokens, completion_tokens: 0, cost: null },
  });
  const held = await Promise.all(calls.map((call) => ledger.hold(hold(call), key.revision)));
  const answered = (promptTokens) => ({ outcome: 'answered', charge: { ...NO_CHARGE, promptTokens }, cost: null });
  await Promise.all(held.map(({ hold }) => ledger.settle(hold, answered(hold.prompt_tokens))));

  expect(await store.db.selectFrom('pool_usage_days').selectAll().orderBy('model').execute()).toMatchObject([
    { model: 'fast', calls: 3, total_tokens: 50_301 },
    { model: 'smart', calls: 2, total_tokens: 4020 },
  ]);
  expect(await store.db.selectFrom('member_usage_days').selectAll().orderBy('member_id').execute()).toMatchObject([
    { member_id: 'ann', requests: 3, total_tokens: 54_001 },
    { member_id: 'bob', requests: 2, total_tokens: 320 },
  ]);
});

test.each([
  ['nothing', 0],
  ['another hold', 1],
])('a settlement returns the key as it is stored, when %s has changed it since it was seen', async (_, others) => {
  const pool = await usePool();
  const { store, clock } = pool.core;
  const key = await readKey(store.db, (await pool.addKey()).id);
  const ledger = new Ledger({ store, clock });
  const wanted = {
    ...{
      key_id: key.id,
      request_id: 'r',
      caller_kind: 'operator',
      caller_id: 'test',
      model: 'fast',
      provider: 'openai',
    },
    ...{ provider_model: 'fast', day: key.usage_day, started_at: clock(), expires_at: clock() + 60_000 },
    ...{ prompt_tokens: 10, completion_tokens: 20, cost: 500 },
  };
  const { hold } = await ledger.hold(wanted, key.revision);
  const seen = await readKey(store.db, key.id);
  if (others) await ledger.hold(wanted, key.revision);

  const settlement = { outcome: 'answered', charge: { ...NO_CHARGE, promptTokens: 7 }, cost: 90 };
  const settled = await ledger.settle(hold, settlement, seen);
  expect(settled).toEqual(await readKey(store.db, key.id));
  expect(settled).toMatchObject({ held_tokens: 30 * others, current_daily_usage_tokens: 7, current_monthly_cost: 90 });
});
