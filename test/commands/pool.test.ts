import { expect, test } from 'vitest';
import { openBot } from '../discord/harness.js';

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

test('moderators see each of hundreds of keys', async () => {
  const { pool, moderator } = await openBot();
  const keys = await Promise.all(Array.from({ length: 300 }, () => pool.addKey()));
  const { messages, text } = await moderator.run('/pool status');
  const shown = text.match(/`key_/g).length;
  expect(text).toContain(`and ${300 - shown} more`);
  const file = messages[0].attachments[0].data.toString();
  expect(keys.filter(({ id }) => !file.includes(id))).toEqual([]);
  expect(file).not.toContain('sk-fake');
});
