import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from 'undici';
import { waitFor } from '../../test/support/discord/index.js';
import type { Keypool } from '../keypool.js';
import { post, runLoad } from '../load.js';
import { memoryOf, resetPeak, type Server } from '../processes.js';
import { atMost, type Finding } from '../report.js';
import { PROMPTS, requestBody } from '../workload.js';

const STREAMS = 1000;
const SETTLING_MS = 15_000;
const SMALL_PROMPT_BYTES = 500_000;

/** Give it a process that has served nothing yet. */
export async function measureMemory(keypool: Keypool, provider: Server): Promise<Finding[]> {
  await sleep(SETTLING_MS);
  const idle = memoryOf(keypool).now;

  const body = Buffer.from(requestBody(PROMPTS.held, true));
  const clients = Array.from({ length: STREAMS }, () => new Client(keypool.url));
  let open = 0;
  resetPeak(keypool);
  const replies = clients.map((client, index) => post(client, keypool.headersFor(index), body, () => open++));
  await waitFor(() => open === STREAMS, 60_000);
  const streaming = memoryOf(keypool).peak;
  await fetch(`${provider.url}/release`);
  if ((await Promise.all(replies)).some(({ text }) => !text.includes('[DONE]'))) throw new Error('A stream was cut.');
  await Promise.all(clients.map((client) => client.close()));

  return [
    atMost('memory, bot connected and idle', idle, { must: 160, aim: 100, unit: ' MB' }),
    atMost('memory with 1,000 open streams', streaming, { must: 350, aim: 200, unit: ' MB' }),
  ];
}

/** Memory is how far the peak rises above that of the warm process, garbage included. */
export async function measurePromptSize(keypool: Keypool): Promise<Finding[]> {
  await runLoad(keypool, { connections: 1, seconds: 3, stream: false });
  const warm = memoryOf(keypool).now;

  async function costOf(bytes: number): Promise<{ time: number; memory: number }> {
    const prompt = 'A line of "text".\n'.repeat(bytes / 18);
    resetPeak(keypool);
    const { p50, wrong } = await runLoad(keypool, { connections: 1, seconds: 3, stream: false, prompt });
    if (wrong > 0) throw new Error('A large prompt was refused.');
    return { time: p50, memory: memoryOf(keypool).peak - warm };
  }
  const [small, large] = [await costOf(SMALL_PROMPT_BYTES), await costOf(10 * SMALL_PROMPT_BYTES)];
  return [
    atMost('a prompt of 5 MB against 0.5 MB: time', large.time / small.time, { must: 10, unit: '×' }),
    atMost('the same: added memory', large.memory / small.memory, { must: 10, unit: '×' }),
  ];
}
