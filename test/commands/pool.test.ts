import { expect, test } from 'vitest';
import { openBot } from '../discord/harness.js';
import { waitFor } from '../support/discord/index.js';
import { moderator as actor } from '../support/pool.js';

async function turn(person, message, button) {
  const before = message.content;
  await person.click(message, button);
  await waitFor(() => message.content !== before);
}

const relative = (time) => `<t:${Date.parse(time) / 1000}:R>`;

test('an empty pool says how to donate', async () => {
  const { moderator } = await openBot();
  expect((await moderator.run('/pool status')).text).toMatch(/▱{10}.*Keys: none.*\/key donate/s);
});

test('members see totals and resets; moderators also see each key', async () => {
  const { pool, member, moderator } = await openBot({ now: '2030-03-10T12:00:00Z' });
  const spent = await pool.addKey({ daily: 1000 });
  pool.provider.next({ text: 'word '.repeat(2000) });
  const { usage } = await pool.ask();
  const fresh = await pool.addKey({ daily: 1000 });

  const { text, original } = await member.run('/pool status');
  expect(original.ephemeral).toBe(true);
  expect(text).toContain(
    `▰▰▰▰▰▱▱▱▱▱ **Today**: ${usage.totalTokens} tokens used, 1,000 left, resets ${relative('2030-03-11')}`,
  );
  expect(text).toContain(relative('2030-04-01'));
  expect(text).toContain('Keys: 1 active, 1 at the daily cap');
  expect(text).not.toMatch(/key_|<@|…/);

  const detailed = (await moderator.run('/pool status')).text;
  expect(detailed).toContain(fresh.id);
  expect(detailed).toMatch(new RegExp(`${spent.id}.*at the daily cap, back ${relative('2030-03-11')}`));
});

test.each(['/pool status', '/key list'])('%s pages through hundreds of keys, each once', async (command) => {
  const { pool, moderator } = await openBot();
  const keys = await Promise.all(Array.from({ length: 200 }, () => pool.addKey()));
  const [message] = (await moderator.run(command)).messages;
  const idsShown = () => message.content.match(/key_\w+/g);
  const seen = idsShown();
  while (!message.content.endsWith('200 of 200')) {
    await turn(moderator, message, 'Next');
    seen.push(...idsShown());
  }
  expect(seen.toSorted()).toEqual(keys.map(({ id }) => id).sort());
  const lastPage = idsShown();
  await turn(moderator, message, 'Previous');
  expect(idsShown().at(-1)).toBe(seen.at(-lastPage.length - 1));
});

test('status forecasts when today’s tokens run out', async () => {
  const { pool, member } = await openBot({ now: '2030-03-10T06:00:00Z' });
  await pool.addKey({ daily: 2000 });
  await pool.ask('Hi');
  expect((await member.run('/pool status')).text).toContain('lasts until the reset');
  pool.provider.next({ text: 'word '.repeat(2000) });
  await pool.ask('Hi', { maxOutputTokens: 1000 });
  const { used, left } = (await pool.core.summary()).today;
  const [, seconds] = /runs out <t:(\d+)/.exec((await member.run('/pool status')).text);
  expect((seconds * 1000 - Date.parse('2030-03-10T06:00:00Z')) / 3_600_000).toBeCloseTo((6 * left) / used, 1);
});

test('the audit log is filtered and paged, and its buttons check rights anew', async () => {
  const { discord, pool, member, moderator } = await openBot();
  const key = await pool.addKey();
  await pool.ask('Hi', { caller: { kind: 'member', id: member.id } });
  await pool.ask('Hi');
  // Only a live client can ask, and no real id has markup.
  await pool.core.store.db
    .updateTable('key_usage_logs')
    .set({ caller_kind: 'client', caller_id: '@everyone [a](https://b.test) **c** <@1>' })
    .where('caller_kind', '=', 'operator')
    .execute();
  for (let daily = 1; daily <= 12; daily++) await pool.core.members.change(actor, member.id, { daily });
  expect((await member.run('/pool audit')).text).toBe('Only moderators can do that.');
  expect(await moderator.autocomplete('/pool audit', { key: '' })).toMatchObject([{ value: key.id }]);

  const [message] = (await moderator.run('/pool audit', { member })).messages;
  const amounts = () => [...message.content.matchAll(/allowance of (\d+)/g)].map(([, amount]) => Number(amount));
  expect(amounts()).toEqual([12, 11, 10, 9, 8, 7, 6, 5, 4, 3]);
  await turn(moderator, message, 'Older');
  expect(amounts()).toEqual([2, 1]);
  await turn(moderator, message, 'Calls');
  expect(message.content.match(/answered/g)).toHaveLength(1);

  const [byKey] = (await moderator.run('/pool audit', { key: key.id })).messages;
  expect(byKey.content).toMatch(/^.*\n.*was added.*$/);
  await turn(moderator, byKey, 'Calls');
  expect(byKey.content).toContain('@\u200beveryone \\[a](https:\u200b//b.test) \\*\\*c\\*\\* \\<@1>');

  discord.guild.members.get(moderator.id).clear();
  const refused = await moderator.click(byKey, 'Events');
  await waitFor(() => refused.text.includes('Only moderators'));
  expect(byKey.content).toContain('**Calls**');
});

test('the audit channel is warned once when the pool is low, and once when it is empty', async () => {
  const { bot, discord, audit, pool, donor } = await openBot({ audited: true, now: '2030-03-10T12:00:00Z' });
  const posted = () =>
    discord
      .posts(audit)
      .map((post) => post.content)
      .join();
  await pool.addKey({ daily: 10_000 });
  await pool.core.store.db.updateTable('llm_api_keys').set({ current_daily_usage_tokens: 9100 }).execute();
  await pool.core.watchCapacity();
  await waitFor(() => posted().includes('running low, with 900 tokens'));
  await pool.core.watchCapacity();
  await donor.run('/key pause');
  await pool.core.watchCapacity();
  await waitFor(() => posted().includes('pool is empty'));
  await pool.core.watchCapacity();
  await bot.stop();
  expect(posted().match(/⚠️/g)).toHaveLength(2);
});
