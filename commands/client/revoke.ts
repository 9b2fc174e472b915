import { clientName } from '../../src/discord/client-name.js';
import type { Command } from '../../src/discord/command.js';
import { clientOption, suggestClients } from './options.js';

export const revoke = {
  name: 'revoke',
  define: (words) => ({ description: words.clients.revoke.description, options: [clientOption(words)] }),
  suggest: suggestClients,

  async run({ core, actor, words, interaction, reply }): Promise<void> {
    const client = await core.clients.revoke(actor, interaction.options.getString('client', true));
    await reply.show(words.clients.revoke.done(clientName(client)));
  },
} satisfies Command;
