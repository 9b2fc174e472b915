import { expect, test } from 'vitest';
import { openBot } from '../discord/harness.js';

test('donors and moderators get a private link with their own rights, name and language', async () => {
  const { pool, discord, moderator, log } = await openBot();
  const donor = discord.guild.addMember({ name: 'donor', locale: 'zh-CN' });
  await pool.addKey({ donorId: donor.id });
  for (const person of [donor, moderator]) {
    const { text, messages } = await person.run('/pool dashboard');
    expect(messages).toMatchObject([{ ephemeral: true }]);
    const [, secret] = /\/login\/([\w-]{43})\s/.exec(text);
    expect(await pool.core.signIns.openLink(secret)).toMatchObject({
      actor: { id: person.id, moderator: person === moderator },
      name: person.name,
      locale: person.locale,
    });
    expect(log()).not.toContain(secret);
  }
});

test('a member without a key is told how to donate, and gets no link', async () => {
  const { pool, member } = await openBot();
  await pool.addKey();
  expect((await member.run('/pool dashboard')).text).toContain('/key donate');
  expect(await pool.core.store.db.selectFrom('sign_ins').selectAll().execute()).toEqual([]);
});
