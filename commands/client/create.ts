import { ApplicationCommandOptionType as OptionType } from 'discord.js';
import { DAY } from '../../src/common/clock.js';
import type { Command } from '../../src/discord/command.js';
import { limitOptions, typedLimits } from './options.js';
import { describeClient } from './view.js';

export const create = {
  name: 'create',
  define: (words) => ({
    description: words.clients.create.description,
    options: [
      { type: OptionType.String, name: 'name', description: words.clients.create.name, required: true },
      ...limitOptions(words),
      { type: OptionType.Integer, name: 'days', description: words.clients.create.days, min_value: 1 },
    ],
  }),

  async run(invocation): Promise<void> {
    const { core, actor, words, interaction, reply } = invocation;
    const say = words.clients.create;
    const days = interaction.options.getInteger('days');
    const { client, secret } = await core.clients.create(actor, {
      name: interaction.options.getString('name', true),
      expiresAt: days === null ? null : core.clock() + days * DAY,
      ...typedLimits(invocation),
    });
    const lines = [describeClient(client, words), say.secret(secret), say.addresses(core.config.http.publicUrl)];
    await reply.show(lines.join('\n'));
  },
} satisfies Command;
