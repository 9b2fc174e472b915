import type { Command, CommandGroup } from '../../src/discord/command.js';
import { anonymous } from './anonymous.js';
import { donate } from './donate.js';
import { limits } from './limits.js';
import { list } from './list.js';
import { notices } from './notices.js';
import { pause } from './pause.js';
import { resume } from './resume.js';
import { revoke } from './revoke.js';

/** Keeps the user's language for their notices, after the reply, which must not wait or fail for it. */
function rememberingLocale(command: Command): Command {
  return {
    ...command,
    async run(invocation): Promise<void> {
      const { core, actor, interaction } = invocation;
      await command.run(invocation);
      await core.notices
        .rememberLocale(actor.id, interaction.locale)
        .catch((err: unknown) => core.log.warn({ err }, 'A donor’s language could not be saved.'));
    },
  };
}

export const key = {
  name: 'key',
  define: ({ discord }) => ({ description: discord.key.description }),
  subcommands: [donate, list, limits, pause, resume, revoke, notices, anonymous].map(rememberingLocale),
} satisfies CommandGroup;
