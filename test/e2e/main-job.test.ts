import { GatewayIntentBits as Intents } from 'discord.js';
import { expect, onTestFinished, test } from 'vitest';
import { type CommunityOptions, createCommunity } from '../support/community.js';
import { textOf } from '../support/discord/index.js';
import { bytesIn } from '../support/files.js';
import { DONOR_ID, MASTER_KEY } from '../support/pool.js';
import { DEFAULT_ANSWER, Gate } from '../support/providers/index.js';
import { startSsm } from '../support/ssm.js';

const KEYS = ['sk-fake-first-openai-key-AAAA', 'sk-fake-second-openai-key-BBBB', 'sk-ant-fake-anthropic-key-CCCC'];
const PRIVILEGED = Intents.MessageContent | Intents.GuildMembers | Intents.GuildPresences;

async function useCommunity(options: CommunityOptions = {}) {
  const community = await createCommunity({ ...options, provider: { keys: KEYS, ...options.provider } });
  onTestFinished(() => community.close());
  return community;
}

test('a donor gives keys, a member asks, and a moderator sees it', async () => {
  const ssm = await startSsm({ '/keypool/master': { value: MASTER_KEY } });
  onTestFinished(() => ssm.stop());
  const community = await useCommunity({ env: { ...ssm.env, KEYPOOL_MASTER_KEY_SSM_PARAMETER: '/keypool/master' } });
  const { discord, provider, sandbox } = community;
  const [donor, member] = [discord.guild.addMember({ name: 'donor' }), discord.guild.addMember({ name: 'member' })];
  const moderator = discord.guild.addMember({ name: 'moderator', permissions: ['ManageGuild'] });
  const keypool = await sandbox.start();
  await discord.ready();
  expect(ssm.requests).toMatchObject([{ withDecryption: true }]);
  expect(keypool.stdout).toContain(`oauth2/authorize?client_id=${discord.bot.id}`);
  expect(discord.identifies.map((intents) => intents & PRIVILEGED)).toEqual([0]);

  const refused = member.start('/ask', { prompt: 'Anyone there?' });
  await expect.poll(() => refused.text).toContain('/key donate');

  const donations = [
    await community.donate(donor, { api_key: `OPENAI_API_KEY="${KEYS[0]}"\n`, daily_limit_tokens: '500k' }),
    await community.donate(donor, { api_key: KEYS[1], daily_limit_tokens: '1 000' }),
  ];
  expect(donations.map(({ status, reply }) => [status, reply.messages[0].ephemeral])).toEqual([
    [200, true],
    [200, true],
  ]);
  expect(provider.tokens().total).toBe(0);

  provider.next({ text: `@everyone <@${donor.id}> hello` });
  const first = member.start('/ask', { prompt: 'A private thought' });
  await expect.poll(() => first.text).toContain('hello');

  provider.revokeKey(KEYS[0]);
  provider.next({ text: 'Lengthy answer. '.repeat(400) });
  const second = member.start('/ask', { prompt: 'At length, please' });
  await expect.poll(() => second.text).toContain('length limit');
  expect(second.messages.length).toBeGreaterThan(1);

  const exhausted = member.start('/ask', { prompt: 'More?' });
  await expect.poll(() => exhausted.text).toMatch(/reached their caps.*\/key donate.*<t:\d+/s);
  expect((await moderator.run('/pool status')).text).toMatch(/AAAA.*invalid.*BBBB.*daily cap/s);
  expect((await member.run('/pool status')).text).not.toContain('BBBB');

  await community.donate(member, { provider: 'anthropic', api_key: KEYS[2] });
  const third = member.start('/ask', { prompt: 'Now?' });
  await expect.poll(() => third.text).toContain(DEFAULT_ANSWER);
  expect((await member.run('/key revoke')).text).toContain('revoked');

  const { body } = await community.api('/api/llm/keys');
  const usage = Object.fromEntries(body.keys.map((key) => [key.hint, key.current_daily_usage_tokens]));
  expect(usage).toEqual(Object.fromEntries(KEYS.map((key) => [key.slice(-4), provider.tokens(key).total])));
  const whileRunning = bytesIn(sandbox.dataDir);
  const exit = await keypool.stop();
  expect(exit.code).toBe(0);

  const audit = discord.posts(community.auditChannel).map(textOf).join('\n');
  for (const words of ['was added', 'marked invalid', 'reached its daily cap', 'was revoked', 'answered']) {
    expect(audit).toContain(words);
  }
  const kept = [whileRunning, bytesIn(sandbox.dataDir), exit.stdout, exit.stderr, audit];
  const shown = [...donations.map(({ page }) => page), JSON.stringify(body), ...discord.allMessages().map(textOf)];
  for (const key of KEYS) expect([...kept, ...shown].join('\n')).not.toContain(key.slice(0, -4));
  expect(kept.join('\n')).not.toContain('A private thought');
  expect(kept.join('\n')).not.toContain(donations[0].link.split('/').at(-1));
  expect(discord.allMessages().flatMap((message) => message.pings)).toEqual([]);
  expect(discord.allMessages().filter((message) => message.thinking && !message.deleted)).toEqual([]);
  expect(discord.violations).toEqual([]);
});

test('200 concurrent requests on three small keys pass no cap, and the ledger equals the provider’s count', async () => {
  const community = await useCommunity({ provider: { defaults: { text: 'word '.repeat(100), tokensPerChunk: 25 } } });
  await community.sandbox.start({ DISCORD_TOKEN: '' });
  for (const [index, api_key] of KEYS.entries()) {
    const provider = index === 2 ? 'anthropic' : 'openai';
    await community.api('/api/llm/key/add', {
      owner_discord_id: DONOR_ID,
      provider,
      api_key,
      daily_limit_tokens: 4000,
    });
  }
  const replies = await Promise.all(
    Array.from({ length: 200 }, (_, index) =>
      community.api('/api/llm/generate', { prompt: 'Hello?', max_tokens: index % 2 ? 200 : undefined }),
    ),
  );

  expect(new Set(replies.map(({ body }) => body.error?.code ?? 'answered'))).toEqual(
    new Set(['answered', 'pool_exhausted']),
  );
  const told = replies.reduce((sum, { body }) => sum + (body.usage?.total_tokens ?? 0), 0);
  expect(told).toBe(community.provider.tokens().total);
  const { keys } = (await community.api('/api/llm/keys')).body;
  for (const apiKey of KEYS) {
    const counted = community.provider.tokens(apiKey).total;
    expect(counted).toBeLessThanOrEqual(4000);
    expect(keys.find((key) => apiKey.endsWith(key.hint))).toMatchObject({
      current_daily_usage_tokens: counted,
      held_tokens: 0,
      status: 'paused_daily_limit',
    });
  }
});

test('SIGTERM lets an answer in Discord finish', async () => {
  const community = await useCommunity();
  const keypool = await community.sandbox.start();
  await community.discord.ready();
  const member = community.discord.guild.addMember();
  await community.donate(member, { api_key: KEYS[0] });
  const gate = new Gate();
  community.provider.next({ gate, gateAfterTokens: 2 });
  const asked = member.start('/ask', { prompt: 'Hello?' });
  await gate.reached();

  const exiting = keypool.stop();
  await keypool.waitFor(/Stopping once running answers have finished/);
  gate.release();
  expect((await exiting).code).toBe(0);
  expect(asked.text).toContain(DEFAULT_ANSWER);
});
