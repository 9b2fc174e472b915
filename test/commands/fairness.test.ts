import { expect, test } from 'vitest';
import { openBot, openScene } from '../discord/harness.js';
import { waitFor } from '../support/discord/index.js';

const refusalOf = (interaction) => waitFor(() => interaction.messages.find(({ ephemeral }) => ephemeral)?.content);

test('/usage says what is left, when it resets and why', async () => {
  const { pool, member, donor } = await openBot({
    now: '2030-03-10T12:00:00Z',
    settings: { members: { daily_tokens: 900 } },
  });
  await pool.addKey();
  const { usage } = await pool.ask('Hi', { caller: { kind: 'member', id: member.id } });
  const { text, original } = await member.run('/usage');
  expect(original.ephemeral).toBe(true);
  expect(text).toContain(`▰▱▱▱▱▱▱▱▱▱ **${900 - usage.totalTokens}** of 900 tokens left today`);
  expect(text).toContain(`resets <t:${Date.parse('2030-03-11') / 1000}:R>.\n6 questions a minute`);
  expect((await donor.run('/usage')).text).toMatch(/of 2,700 tokens.*multiplied by 3/s);
});

test('/pool member sets an allowance and blocks, for moderators only, with an audit line', async () => {
  const { pool, member, moderator } = await openBot();
  await pool.addKey();
  const set = async (options) => (await moderator.run('/pool member', { member, ...options })).text;
  expect((await member.run('/pool member', { member, daily: 'none' })).text).toBe('Only moderators can do that.');
  expect(await set({ daily: 'lots' })).not.toContain('Saved');
  expect(await set({})).toContain('of 100,000 tokens');
  expect(await set({ daily: 'none' })).toContain('No daily limit');
  expect(await set({ daily: '5k', blocked: true })).toMatch(/Blocked.*of 5,000 tokens/s);
  expect(await refusalOf(member.start('/ask', { prompt: 'Hi' }))).toContain('blocked you');
  expect(await set({ daily: ' Default ', blocked: false })).toContain('standard allowance');
  expect((await moderator.run('/pool audit')).text).toContain(
    `<@${member.id}> now has an allowance of 5,000 tokens a day and was blocked · by <@${moderator.id}> in Discord`,
  );
});

test('/pool donors counts revoked keys, leaves out the operator, pings nobody and hides the anonymous', async () => {
  const { pool, member, donor } = await openBot();
  await pool.addKey();
  const { usage } = await pool.ask();
  await donor.run('/key revoke');
  await pool.addKey({ donorId: 'operator' });
  await pool.ask();
  const { text, original } = await member.run('/pool donors');
  expect(text).toBe(
    `**Thank you** to 1 donor for ${usage.totalTokens} tokens\n1. <@${donor.id}> · ${usage.totalTokens} tokens`,
  );
  expect(original).toMatchObject({ ephemeral: false, pings: [] });
  await donor.run('/key anonymous', { enabled: true });
  expect((await member.run('/pool donors')).text).toContain('1. An anonymous donor ·');
});

test('/ask goes by roles, and a thread by its channel’s category', async () => {
  const [category, role] = ['300000000000000001', '300000000000000002'];
  const settings = { access: { channels: { block: [category] } }, members: { roles: { [role]: { daily_tokens: 5 } } } };
  const { discord, pool, member, start } = await openScene({ settings });
  const { guild } = discord;
  const parent = guild.addChannel({ parent: guild.addChannel({ kind: 'category', id: category }) });
  const thread = guild.addChannel({ kind: 'thread', parent });
  guild.roles.set(role, { id: role, name: 'newcomers', permissions: [] });
  guild.members.get(member.id).add(role);
  await pool.addKey();
  await start();
  expect(await refusalOf(member.start('/ask', { prompt: 'Hi' }, thread))).toContain('in this channel');
  expect(await refusalOf(member.start('/ask', { prompt: 'Hi' }))).toMatch(/5 of your 5 tokens left.*<t:\d+:R>/s);
  expect(await pool.ledger()).toEqual([]);
});
