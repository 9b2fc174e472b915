import { waitFor } from '../../test/support/discord/index.js';
import type { Keypool } from '../keypool.js';
import { median } from '../load.js';
import { atMost, type Finding } from '../report.js';
import { PROMPTS, WORD } from '../workload.js';

const AT_ONCE = 500;
const BURSTS = 3;
const TIMED_ASKS = 40;
const PATIENCE_MS = 120_000;

const isAnswered = (text: string): boolean => text.includes(WORD.repeat(2)) && text.includes('tokens');

/** The longest that any of them waited, by the stand-in's clock. */
async function slowestAcknowledgement({ discord }: Keypool): Promise<number> {
  const members = Array.from({ length: AT_ONCE }, () => discord.guild.addMember());
  const asks = members.map((member) => member.start('/ask', { prompt: PROMPTS.plain }));
  await waitFor(() => asks.every((ask) => ask.acknowledgedAt), PATIENCE_MS);
  for (const ask of asks) await waitFor(() => isAnswered(ask.original?.content ?? ''), PATIENCE_MS);
  return Math.max(...asks.map((ask) => Number(ask.acknowledgedAt) - ask.createdAt));
}

async function timeToFirstEdit({ discord }: Keypool): Promise<number> {
  const ask = discord.guild.addMember().start('/ask', { prompt: PROMPTS.timed });
  await waitFor(() => isAnswered(ask.original?.content ?? ''));
  const first = ask.original?.versions.find(({ content }) => content.includes('written'));
  return Number(first?.at) - Number(/written (\d+)/.exec(first?.content ?? '')?.[1]);
}

export async function measureDiscord(keypool: Keypool): Promise<Finding[]> {
  const edits: number[] = [];
  while (edits.length < TIMED_ASKS) edits.push(await timeToFirstEdit(keypool));
  const bursts: number[] = [];
  while (bursts.length < BURSTS) bursts.push(await slowestAcknowledgement(keypool));
  if (keypool.discord.violations.length > 0) throw new Error(keypool.discord.violations[0]);
  return [
    atMost(`${AT_ONCE} simultaneous \`/ask\`s: the slowest acknowledgement of ${BURSTS} bursts`, Math.max(...bursts), {
      must: 1000,
      aim: 250,
      unit: ' ms',
    }),
    atMost('the provider’s first text to Discord’s first edit, p50', median(edits), { must: 50, aim: 10, unit: ' ms' }),
  ];
}
