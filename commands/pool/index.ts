import type { CommandGroup } from '../../src/discord/command.js';
import { status } from './status.js';

export const pool = {
  name: 'pool',
  define: ({ discord }) => ({ description: discord.pool.description }),
  subcommands: [status],
} satisfies CommandGroup;
