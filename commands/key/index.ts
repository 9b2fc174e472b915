import type { CommandGroup } from '../../src/discord/command.js';
import { donate } from './donate.js';
import { limits } from './limits.js';
import { list } from './list.js';
import { revoke } from './revoke.js';

export const key = {
  name: 'key',
  define: ({ discord }) => ({ description: discord.key.description }),
  subcommands: [donate, list, limits, revoke],
} satisfies CommandGroup;
