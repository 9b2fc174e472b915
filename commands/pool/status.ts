import type { Command } from '../../src/discord/command.js';
import { listKeys } from '../../src/discord/key-views.js';
import { bar, moment } from '../../src/discord/markup.js';
import type { PeriodTotals, PoolSummary } from '../../src/pool/summary.js';
import { KEY_STATUSES } from '../../src/store/tables.js';
import type { Words } from '../../src/wording/index.js';

function describePool({ donors, today, thisMonth, keysByStatus }: PoolSummary, { discord }: Words): string {
  const say = discord.status;
  const period = (name: string, { used, left, resetsAt }: PeriodTotals): string =>
    `${bar(used, used + left)} **${name}**: ${say.usage(used, left, moment(resetsAt))}`;
  const counts = KEY_STATUSES.filter((status) => status !== 'revoked' && keysByStatus[status] > 0).map((status) =>
    say.keysWith(keysByStatus[status], discord.key.statuses[status]),
  );
  const lines = [say.heading(donors), period(say.today, today), period(say.thisMonth, thisMonth), say.keys(counts)];
  if (keysByStatus.active === 0) lines.push(say.noWorkingKey);
  return lines.join('\n');
}

export const status = {
  name: 'status',
  define: ({ discord }) => ({ description: discord.status.description }),

  async run({ core, actor, words, reply }): Promise<void> {
    const totals = describePool(await core.summary(), words);
    await reply.show(actor.moderator ? listKeys(`${totals}\n`, await core.keys.list(actor), words) : totals);
  },
} satisfies Command;
