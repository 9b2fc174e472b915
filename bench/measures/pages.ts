import { waitFor } from '../../test/support/discord/index.js';
import type { Keypool } from '../keypool.js';
import { median } from '../load.js';
import { atMost, type Finding } from '../report.js';

const TRIES = 9;
/** Just after the start, the first job has half of the core. */
const WARM_UP_TRIES = 20;
const BOUND = { must: 100, unit: ' ms' };

async function typicalOf(time: () => Promise<number>): Promise<number> {
  const times: number[] = [];
  while (times.length < WARM_UP_TRIES + TRIES) times.push(await time());
  return median(times.slice(WARM_UP_TRIES));
}

export async function measurePages({ url, session, discord }: Keypool): Promise<Finding[]> {
  async function load(path: string): Promise<{ ms: number; page: string }> {
    const start = performance.now();
    const response = await fetch(url + path, { headers: { cookie: session }, redirect: 'manual' });
    const page = await response.text();
    if (response.status !== 200) throw new Error(`${path} answered ${response.status}.`);
    return { ms: performance.now() - start, page };
  }

  async function poolStatus(): Promise<number> {
    const asked = discord.guild.addMember({ permissions: ['ManageGuild'] }).start('/pool status');
    const shown = await waitFor(() => asked.original?.versions.find(({ content }) => content.includes('key_')));
    return shown.at - asked.createdAt;
  }

  const oneKey = /\/dashboard\/keys\/key_\w+/.exec((await load('/dashboard/keys')).page)?.[0] ?? '';
  const paths = ['/dashboard', '/dashboard/keys', oneKey, '/dashboard/clients', '/dashboard/audit'];
  const times: number[] = [];
  for (const path of paths) times.push(await typicalOf(async () => (await load(path)).ms));
  return [
    atMost('the slowest dashboard page, with 10,000 keys and a million rows', Math.max(...times), BOUND),
    atMost('`/pool status`, the same', await typicalOf(poolStatus), BOUND),
  ];
}
