import { GatewayIntentBits } from 'discord.js';
import { expect, test } from 'vitest';
import { SetupError } from '../../src/common/errors.js';
import { waitFor } from '../support/discord/index.js';
import { freePort } from '../support/process.js';
import { DEFAULT_ANSWER } from '../support/providers/index.js';
import { openBot, openScene } from './harness.js';

test('registers its commands, logs the invite link and needs no privileged intent', async () => {
  const { discord, member, log } = await openBot();
  expect(discord.commands().map(({ name }) => name)).toEqual(expect.arrayContaining(['ask', 'key', 'pool']));
  expect(discord.commands(discord.dmWith(member))).toEqual([]);
  expect(discord.identifies).toEqual([GatewayIntentBits.Guilds | GatewayIntentBits.GuildMessages]);
  expect(log()).toContain(`https://discord.com/oauth2/authorize?client_id=${discord.bot.id}`);
  expect(log()).not.toContain(discord.token);
});

test('a bad token stops the start, by name', async () => {
  const { start } = await openScene({ env: { DISCORD_TOKEN: 'another-fake-token' } });
  const error = await start().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(SetupError);
  expect(error.message).toContain('does not accept DISCORD_TOKEN');
});

test.each([
  [4004, 'does not accept DISCORD_TOKEN'],
  [4014, 'chat.message_content_intent'],
])('close code %i at login stops the start', async (refuseLoginWith, sentence) => {
  const { start, discord } = await openScene({ discord: { refuseLoginWith } });
  await expect(start()).rejects.toMatchObject({ name: 'SetupError', message: expect.stringContaining(sentence) });
  expect(discord.identifies).toHaveLength(1);
});

test('an API address that does not answer stops the start, by name', async () => {
  const { start } = await openScene({ env: { DISCORD_API_URL: `http://127.0.0.1:${await freePort()}/api` } });
  await expect(start()).rejects.toThrow('check DISCORD_API_URL');
});

test('a refused registration stops the start and disconnects', async () => {
  const { start, discord } = await openScene();
  discord.inject({ path: /commands$/, status: 403, code: 50001 });
  await expect(start()).rejects.toThrow('did not register');
  await expect.poll(discord.connected).toBe(false);
});

test('resumes after a dropped connection, and reports one that is closed for good', async () => {
  const { bot, discord, member } = await openBot();
  discord.disconnect(4000);
  await waitFor(discord.connected);
  expect((await member.run('/pool status')).text).toContain('The pool');
  discord.disconnect(4004);
  expect((await bot.failed).message).toContain('DISCORD_TOKEN');
});

test('stopping turns new commands away and lets a running answer finish', async () => {
  const { bot, discord, pool, member, pausedAnswer } = await openBot();
  await pool.addKey();
  const gate = pausedAnswer({});
  const running = await member.run('/ask', { prompt: 'First?' });
  const stopped = bot.stop();
  expect((await member.run('/ask', { prompt: 'Second?' })).text).toContain('restarting');
  gate.release();
  await stopped;
  expect(running.text).toContain(DEFAULT_ANSWER);
  expect(await pool.ledger()).toHaveLength(1);
  await expect.poll(discord.connected).toBe(false);
});

test('spends nothing on a command that it acknowledged too late', async () => {
  const { bot, discord, pool, member } = await openBot({ discord: { ackDeadlineMs: -1 } });
  await pool.addKey();
  member.start('/ask', { prompt: 'Hello?' });
  await waitFor(() => discord.violations.length);
  await bot.stop();
  expect(discord.violations.splice(0)).toEqual([expect.stringContaining('Unknown interaction')]);
  expect(await pool.ledger()).toEqual([]);
});

test('answers although Discord’s answer to the acknowledgement was lost', async () => {
  const { discord, member } = await openBot();
  discord.inject({ path: /callback$/, status: 502, afterServing: true });
  expect((await member.run('/pool status')).text).toContain('The pool');
  expect(discord.violations.splice(0)).toEqual([expect.stringContaining('already been acknowledged')]);
});

test('of two instances with one token, only one answers', async () => {
  const { bot, start, discord, pool, member } = await openBot();
  const second = await start();
  await pool.addKey();
  await member.run('/ask', { prompt: 'Hello?' });
  await waitFor(() => discord.violations.splice(0).length);
  await Promise.all([bot.stop(), second.stop()]);
  expect(await pool.ledger()).toHaveLength(1);
});

test('a fault in a command is logged, and its user gets a private sentence', async () => {
  const { start, member, log } = await openScene();
  const define = () => ({ description: 'Fails' });
  const run = () => Promise.reject(new Error('inner detail'));
  const bot = await start({ commands: [{ name: 'broken', define, isPublic: () => true, run }] });
  const asked = await member.run('/broken');
  await bot.stop();
  expect(asked.messages).toMatchObject([{ ephemeral: true, content: expect.stringMatching(/^Something went wrong/) }]);
  expect(log()).toContain('inner detail');
});

test('remembers its only server, and refuses another also after a restart', async () => {
  const { bot, start, discord, pool, member } = await openBot();
  const outsider = discord.addGuild().addMember({ permissions: ['Administrator'] });
  expect((await outsider.run('/key donate')).original).toMatchObject({
    ephemeral: true,
    content: expect.stringContaining('one community'),
  });
  await bot.stop();
  await pool.restart();
  await pool.addKey();
  await start();
  expect((await outsider.run('/key list')).text).toContain('one community');
  expect(await outsider.autocomplete('/key revoke', { key: '' })).toEqual([]);
  expect((await member.run('/pool status')).text).toContain('1 active');
});

test('serves nobody while it is in several servers and none is named', async () => {
  const { start, discord, member, log } = await openScene();
  discord.addGuild();
  await start();
  expect((await member.run('/pool status')).text).toContain('DISCORD_GUILD_ID');
  expect(log()).toContain('several servers');
});

test('DISCORD_GUILD_ID names the community, also before the bot is invited to it', async () => {
  const id = '200000000000000001';
  const { discord, member, log } = await openBot({ env: { DISCORD_GUILD_ID: id } });
  expect(log()).toContain('not in its community');
  expect((await member.run('/pool status')).text).toContain('one community');
  expect((await discord.addGuild('Named', id).addMember().run('/pool status')).text).toContain('The pool');
});
