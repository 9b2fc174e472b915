import type { Command } from '../../src/discord/command.js';
import { listKeys } from '../../src/discord/key-views.js';
import { donorIdOf, donorOption } from './choice.js';

export const list = {
  name: 'list',
  define: (words) => ({ description: words.discord.list.description, options: [donorOption(words)] }),

  async run({ core, actor, words, interaction, reply }): Promise<void> {
    const say = words.discord.list;
    const keys = await core.keys.list(actor, donorIdOf(interaction));
    await reply.show(keys.length === 0 ? say.none : listKeys(say.heading(keys.length), keys, words));
  },
} satisfies Command;
