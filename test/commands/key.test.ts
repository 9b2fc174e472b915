import { expect, test } from 'vitest';
import { openBot } from '../discord/harness.js';

test('/key donate gives a private link that belongs to its user', async () => {
  const { pool, donor, log } = await openBot();
  const { original } = await donor.run('/key donate');
  const [, secret] = /\/donate\/(\S+)/.exec(original.content);
  expect(original).toMatchObject({ ephemeral: true, flags: 64 | 4 });
  expect((await pool.core.links.open(secret)).donor).toEqual({ id: donor.id, name: 'donor' });
  expect(log()).not.toContain(secret);
});

test('/key list shows donors their own keys and moderators all, never more than the hint', async () => {
  const { pool, donor, member, moderator } = await openBot();
  expect((await donor.run('/key list')).text).toContain('/key donate');
  const own = await pool.addKey();
  const other = await pool.addKey({ donorId: member.id });
  const { usage } = await pool.ask();

  const { text, original } = await donor.run('/key list');
  expect(original.ephemeral).toBe(true);
  expect(text).toContain(`\`${own.id}\` (openai …0001)`);
  expect(text).not.toContain(other.id);
  const all = await moderator.run('/key list');
  expect(all.text).toContain(`${usage.totalTokens} of 200,000 today`);
  expect(all.text).toMatch(/2 keys.*0001.*0002/s);
  expect(all.text).not.toContain('K0001');
  expect(all.original.pings).toEqual([]);
  expect((await moderator.run('/key list', { donor: member })).text).not.toContain(own.id);
});

test('a member can neither see nor change another’s key', async () => {
  const { pool, donor, member } = await openBot();
  const { id } = await pool.addKey();
  const attempts = [
    ['/key list', { donor }],
    ['/key limits', { donor }],
    ['/key limits', { key: id, daily: '5k' }],
    ['/key revoke', { key: id }],
    ['/key revoke', { donor }],
  ];
  for (const attempt of attempts) expect((await member.run(...attempt)).text).toContain('Only a key’s donor');
  expect(await member.autocomplete('/key revoke', { key: '' })).toEqual([]);
  expect(await member.autocomplete('/key revoke', { donor, key: '' })).toEqual([]);
  expect(await pool.key(id)).toMatchObject({ status: 'active', limits: { daily: 200_000 } });
});

test('/key limits shows the limits, and takes amounts as people type them', async () => {
  const { pool, donor } = await openBot();
  const { id } = await pool.addKey({ rpm: 5 });
  expect((await donor.run('/key limits')).text).toContain('Daily cap: **200,000**');
  const changed = await donor.run('/key limits', { daily: '500k', monthly: '1.5M', rpm: 'none', tpm: '10 000' });
  expect(changed.text).toMatch(/^Saved.*Requests a minute: \*\*no limit/s);
  expect((await pool.key(id)).limits).toMatchObject({ daily: 500_000, monthly: 1_500_000, rpm: null, tpm: 10_000 });
});

test.each([
  ['1.000', /^Monthly cap: .*ambiguous/],
  ['lots', /^Monthly cap: .*not an amount/],
  ['5', /monthly cap must be .* from 1,000/],
])('/key limits refuses %s by name and changes nothing', async (monthly, sentence) => {
  const { pool, donor } = await openBot();
  const { id, limits } = await pool.addKey();
  expect((await donor.run('/key limits', { daily: '5k', monthly })).text).toMatch(sentence);
  expect((await pool.key(id)).limits).toEqual(limits);
});

test('a moderator, by role or by Manage Server, can lower a cap but not pass the donor’s', async () => {
  const { discord, pool, donor, moderator } = await openBot();
  const manager = discord.guild.addMember({ permissions: ['ManageGuild'] });
  const { id } = await pool.addKey();
  expect((await moderator.run('/key limits', { donor, daily: '10k' })).text).toMatch(/10,000.*moderator.*200,000/);
  expect((await manager.run('/key limits', { key: id, daily: '300k' })).text).toContain('cannot go above 200,000');

  discord.guild.members.get(moderator.id).clear();
  expect((await moderator.run('/key limits', { donor, daily: '20k' })).text).toContain('Only a key’s donor');
  expect((await pool.key(id)).limits.daily).toBe(10_000);
});

test('/key revoke asks which key, and revokes only that one', async () => {
  const { pool, donor } = await openBot();
  const [first, second] = [await pool.addKey(), await pool.addKey()];
  expect((await donor.run('/key revoke')).text).toContain('more than one key');
  expect((await donor.run('/key revoke', { key: 'sk-fake-typed-by-mistake' })).text).toBe('There is no such key.');
  const [{ value }] = await donor.autocomplete('/key revoke', { key: '0002' });
  expect((await donor.run('/key revoke', { key: value })).text).toContain('is revoked');
  expect([(await pool.key(first.id)).status, (await pool.key(second.id)).status]).toEqual(['active', 'revoked']);
});

test('a moderator’s autocomplete finds the newest key of a large pool', async () => {
  const { pool, moderator } = await openBot();
  await Promise.all(Array.from({ length: 210 }, () => pool.addKey()));
  const { id } = (await pool.core.keys.list({ id: moderator.id, moderator: true, via: 'discord' })).at(-1);
  expect((await moderator.autocomplete('/key revoke', { key: id })).map(({ value }) => value)).toEqual([id]);
});

test('key autocomplete keeps to Discord’s limits, with a moderator’s own keys first', async () => {
  const { pool, donor, moderator } = await openBot();
  await Promise.all(Array.from({ length: 30 }, () => pool.addKey()));
  const owner = { id: moderator.id, name: 'x'.repeat(90) };
  const own = await pool.core.keys.add({
    donor: owner,
    via: 'api',
    provider: 'openai',
    apiKey: pool.newApiKey(),
    limits: {},
  });
  const choices = await moderator.autocomplete('/key limits', { key: '' });
  expect([choices.length, choices[0].value]).toEqual([25, own.id]);
  const donors = await moderator.autocomplete('/key limits', { donor, key: '' });
  expect(donors.map(({ value }) => value)).not.toContain(own.id);
});
