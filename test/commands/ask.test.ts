import { expect, test } from 'vitest';
import { openBot } from '../discord/harness.js';
import { waitFor } from '../support/discord/index.js';
import { badRequest, DEFAULT_ANSWER, overloaded } from '../support/providers/index.js';

const prompt = 'What is a pool?';
const LONG = Array.from({ length: 700 }, (_, index) => `w${index}`).join(' ');

/** The model's own text, without the question above it and the footer below. */
const bare = (text) => text.replace(`> ${prompt}\n`, '').replace(/\n+-# fast.*$/, '');
const joined = (messages) => bare(messages.map((message) => message.content).join(' '));

async function withKey(options) {
  const scene = await openBot(options);
  return { ...scene, key: await scene.pool.addKey(), general: scene.discord.guild.general };
}

test('acknowledges before the provider answers, then answers in public and charges the member', async () => {
  const { bot, pool, member, pausedAnswer, log } = await withKey();
  const gate = pausedAnswer({ gateAfterTokens: undefined });
  const asked = member.start('/ask', { prompt });
  await gate.reached();
  expect(asked.messages).toMatchObject([{ ephemeral: false }]);
  gate.release();
  await bot.stop();
  expect(asked.messages).toMatchObject([
    { content: `> ${prompt}\n${DEFAULT_ANSWER}\n\n-# fast · ${pool.provider.tokens().total} tokens`, ephemeral: false },
  ]);
  expect(await pool.ledger()).toMatchObject([
    { caller_kind: 'member', caller_id: member.id, total_tokens: pool.provider.tokens().total },
  ]);
  expect(log()).not.toMatch(/What is a pool|local stand-in/);
});

test('shows the first text while the rest is to come, and paces its edits', async () => {
  const { bot, member, pausedAnswer } = await withKey();
  const text = 'word '.repeat(250).trim();
  const gate = pausedAnswer({ text, chunkDelayMs: 10 });
  const asked = await member.run('/ask', { prompt });
  await expect.poll(() => bare(asked.text)).toBe('word');
  gate.release();
  await bot.stop();
  expect(bare(asked.text)).toBe(text);
  // Load only widens the gaps. The last edit does not wait.
  const times = asked.original.versions
    .slice(0, -1)
    .filter(({ content }) => content.includes('word'))
    .map(({ at }) => at);
  expect(times.length).toBeGreaterThan(1);
  expect(times.slice(1).filter((at, index) => at - times[index] < 900)).toEqual([]);
});

test.each([false, true])('continues a long answer over several messages (private: %s)', async (hidden) => {
  const { bot, pool, member } = await withKey();
  pool.provider.next({ text: LONG });
  const asked = await member.run('/ask', { prompt, private: hidden });
  await bot.stop();
  expect(asked.messages.map((message) => message.ephemeral)).toEqual([hidden, hidden]);
  expect(joined(asked.messages)).toBe(LONG);
});

test('lets model output ping nobody', async () => {
  const { bot, pool, member, donor, discord } = await withKey();
  const mentions = `@everyone @here <@${donor.id}> <@&${discord.guild.id}>`;
  pool.provider.next({ text: `${mentions} ${LONG} ${mentions}` });
  const asked = await member.run('/ask', { prompt });
  await bot.stop();
  expect(asked.messages.map(({ content, pings }) => [content.includes(mentions), pings])).toEqual([
    [true, []],
    [true, []],
  ]);
});

test('suggests models, uses the one chosen, and names them when another is typed', async () => {
  const { pool, member } = await withKey();
  await pool.addKey({ provider: 'anthropic' });
  expect(await member.autocomplete('/ask', { model: ' CL' })).toEqual([{ name: 'claude', value: 'claude' }]);
  await member.run('/ask', { prompt, model: 'claude' });
  await expect.poll(pool.ledger).toMatchObject([{ provider: 'anthropic' }]);
  expect((await member.run('/ask', { prompt, model: 'other', private: true })).text).toContain('fast, claude');
});

test('serves the same question with the next key when one is rejected', async () => {
  const { bot, pool, member, key } = await withKey();
  await pool.addKey({ daily: 50_000 });
  pool.provider.revokeKey(key.apiKey);
  const asked = await member.run('/ask', { prompt });
  await bot.stop();
  expect(bare(asked.text)).toBe(DEFAULT_ANSWER);
  expect((await pool.key(key.id)).status).toBe('invalid');
});

test.each([false, true])('says privately that the pool is empty, and how to donate (private: %s)', async (hidden) => {
  const { bot, discord, member } = await openBot();
  const asked = await member.run('/ask', { prompt, private: hidden });
  await bot.stop();
  expect(asked.messages).toMatchObject([{ ephemeral: true, content: expect.stringContaining('/key donate') }]);
  expect(discord.posts(discord.guild.general)).toEqual([]);
});

test('says when an exhausted pool is back', async () => {
  const { bot, pool, member } = await openBot({ now: '2030-03-10T12:00:00Z' });
  await pool.addKey({ daily: 1000 });
  pool.provider.next({ text: 'word '.repeat(2000) });
  await pool.ask();
  const asked = await member.run('/ask', { prompt });
  await bot.stop();
  expect(asked.text).toContain(`back <t:${Date.parse('2030-03-11T00:00:00Z') / 1000}:R>`);
  expect(asked.text).toContain('/key donate');
});

test.each([
  ['an outage', { raw: overloaded('openai') }, 'not answering'],
  ['an empty answer', { text: '' }, 'no text'],
  ['a blank answer', { text: ' \n ' }, 'no text'],
  ['a provider’s complaint, as text', { raw: badRequest('openai', '__No__ [a](b)') }, '\\_\\_No\\_\\_ \\[a](b)'],
])('tells the member privately of %s', async (_name, script, sentence) => {
  const { bot, pool, member } = await withKey();
  pool.provider.always(script);
  const asked = await member.run('/ask', { prompt });
  await bot.stop();
  expect(asked.messages).toMatchObject([{ ephemeral: true, content: expect.stringContaining(sentence) }]);
});

test('marks an answer that the provider broke off, outside its code block', async () => {
  const { bot, pool, member } = await withKey();
  pool.provider.next({ text: '```js\none two three four five', fault: 'eof', faultAfterTokens: 4 });
  const asked = await member.run('/ask', { prompt });
  await bot.stop();
  expect(bare(asked.text)).toMatch(/^```js\none two\n```\n\n⚠️ The answer was cut\. OpenAI broke off/);
});

test('marks an answer that reached the length limit, in a new message if the last is full', async () => {
  const { bot, pool, member } = await withKey({ settings: { pool: { max_output_tokens: 394 } } });
  pool.provider.next({ text: 'word '.repeat(1000) });
  const asked = await member.run('/ask', { prompt });
  await bot.stop();
  expect(asked.messages.map((message) => message.content)).toEqual([
    `> ${prompt}\n${'word '.repeat(394).trim()}`,
    expect.stringMatching(/^⚠️ The answer was cut\. It reached the length limit\.\n-# fast/),
  ]);
});

test('stops the provider and settles when the message is deleted', async () => {
  const { bot, pool, discord, member, pausedAnswer } = await withKey();
  const gate = pausedAnswer({ text: LONG, chunkDelayMs: 100 });
  const asked = await member.run('/ask', { prompt });
  discord.deleteMessage(asked.original);
  gate.release();
  await bot.stop();
  expect(asked.messages).toMatchObject([{ ephemeral: true, content: expect.stringContaining('deleted') }]);
  expect(await pool.ledger()).toMatchObject([{ outcome: 'caller_left' }]);
});

test('still explains a failure when the placeholder was deleted', async () => {
  const { bot, discord, member, pausedAnswer } = await withKey();
  const gate = pausedAnswer({ text: '', gateAfterTokens: undefined });
  const asked = member.start('/ask', { prompt });
  await gate.reached();
  discord.deleteMessage(asked.original);
  gate.release();
  await bot.stop();
  expect(asked.messages).toMatchObject([{ ephemeral: true, content: expect.stringContaining('no text') }]);
});

async function outliveToken({ bot, member, pausedAnswer }, options = {}) {
  const gate = pausedAnswer({ text: LONG });
  const asked = await member.run('/ask', { prompt, ...options });
  asked.expired = true;
  gate.release();
  await bot.stop();
}

test('goes on in the channel when the token expires', async () => {
  const scene = await withKey();
  await outliveToken(scene);
  expect(joined(scene.discord.posts(scene.general))).toBe(LONG);
});

test('sends a private answer by direct message when the token expires', async () => {
  const { discord, member, general, ...scene } = await withKey();
  await outliveToken({ ...scene, member }, { private: true });
  expect(joined(discord.posts(discord.dmWith(member)))).toBe(LONG);
  expect(discord.posts(general)).toEqual([]);
});

test('falls back to a direct message where the bot cannot use the channel', async () => {
  const { discord, member, general, ...scene } = await withKey();
  discord.guild.setOverwrites(general, [{ id: discord.bot.id, deny: ['ViewChannel'] }]);
  await outliveToken({ ...scene, member });
  expect(joined(discord.posts(discord.dmWith(member)))).toBe(LONG);
});

test('settles and logs when no way to the member is left', async () => {
  const scene = await withKey();
  scene.member.dmsOpen = false;
  await outliveToken(scene, { private: true });
  expect(await scene.pool.ledger()).toHaveLength(1);
  expect(scene.log()).toContain('did not reach Discord');
});

test.each([
  ['a rate limit', { status: 429, retryAfterMs: 100 }],
  ['an outage longer than discord.js’s retries', { status: 503, times: 5 }],
])('delivers the whole answer through %s', async (_name, fault) => {
  const { bot, discord, member } = await withKey();
  discord.inject({ method: 'PATCH', path: /webhooks/, ...fault });
  const asked = await member.run('/ask', { prompt });
  await bot.stop();
  expect(bare(asked.text)).toBe(DEFAULT_ANSWER);
});

test('marks the answer and tells the member when a filter blocks the rest', async () => {
  const { bot, discord, member, pausedAnswer } = await withKey();
  const gate = pausedAnswer({ text: 'Fine then blocked' });
  const asked = await member.run('/ask', { prompt });
  discord.inject({ method: 'PATCH', path: /webhooks/, status: 400, code: 200000 });
  gate.release();
  await bot.stop();
  expect(asked.messages).toMatchObject([
    { ephemeral: false, content: expect.stringMatching(/\nFine\n\n⚠️ The answer was cut/) },
    { ephemeral: true, content: expect.stringContaining('did not accept') },
  ]);
});

test('answers 200 members at once', async () => {
  const { discord, pool, general } = await withKey();
  await pool.addKey({ daily: 2_000_000 });
  const asks = Array.from({ length: 200 }, () => discord.guild.addMember().start('/ask', { prompt }));
  await waitFor(() => asks.every((asked) => asked.original?.content.includes(`${DEFAULT_ANSWER}\n\n-# fast`)), 50_000);
  expect(discord.posts(general)).toHaveLength(200);
  expect(await pool.ledger()).toHaveLength(200);
});
