import { queueReceipts } from '../../src/pool/notices/receipts.js';
import { DONOR_ID, donor, MEMBER_ID, moderator, type TestPool } from '../support/pool.js';
import { Gate } from '../support/providers/index.js';

export const FILL_OPTIONS = {
  now: '2026-01-31T12:00:00Z',
  settings: { rate_limits: [{ rule_name: 'all', global_threshold: { token_per_day: 1_000_000 } }] },
};

/** Puts rows in every table through the core. One call stays open until `finish`. */
export async function fillEveryTable(pool: TestPool) {
  const caller = { kind: 'member', id: MEMBER_ID, name: 'member 成员' } as const;
  const keys = [await pool.addKey(), await pool.addKey({ provider: 'anthropic', daily: 1e12, monthly: 1e12 })];
  await pool.core.keys.revoke(donor, [(await pool.addKey()).id]);
  await pool.ask('January', { caller });
  pool.setTime('2026-02-01T12:00:00Z');
  await queueReceipts(pool.core.store, pool.core.clock());
  await pool.ask('February', { caller, model: 'claude' });
  // Closing writes the rules' windows.
  await pool.restart();

  const { core } = pool;
  const turn = {
    ...{ id: 'turn-1', parentId: null, memberId: MEMBER_ID, channelId: '300000000000000001', private: false },
    ...{ prompt: 'Hello? 你好', question: [{ type: 'text' as const, text: 'Hello? 你好' }], answer: 'Hello.' },
  };
  await core.conversations.begin({ ...turn, model: undefined, answer: '' });
  await core.conversations.finish({ ...turn, model: undefined }, ['400000000000000001']);
  await core.members.change(moderator, MEMBER_ID, { daily: 50_000 });
  await core.donors.setAnonymous(DONOR_ID, true);
  await core.links.create({ id: DONOR_ID, name: 'donor' });
  await core.signIns.createLink(moderator, { name: 'moderator', locale: 'en-US' });
  const { secret } = await core.clients.create(moderator, { name: 'wiki-search' });

  const gate = new Gate();
  pool.provider.next({ gate });
  const open = pool.ask('Still running');
  await gate.reached();
  return {
    secrets: { apiKeys: Object.fromEntries(keys.map((key) => [key.id, key.apiKey])), clientSecret: secret, turn },
    async finish() {
      gate.release();
      await open;
    },
  };
}
