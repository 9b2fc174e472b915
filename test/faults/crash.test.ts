import { join } from 'node:path';
import { expect, test } from 'vitest';
import { processName } from '../../src/pool/ledger/process-name.js';
import { sandbox } from '../cli/sandbox.js';
import { ADMIN_TOKEN, DONOR_ID, MASTER_KEY, type TestPool } from '../support/pool.js';
import { Gate } from '../support/providers/index.js';
import { usePool } from '../support/use-pool.js';
import { expectBalanced, holdsOf, sum } from './books.js';

const CAP = 3000;

function programBeside(pool: TestPool) {
  const env = { KEYPOOL_CONFIG: join(pool.dir, 'keypool.yaml'), KEYPOOL_DATA_DIR: pool.core.config.dataDir };
  return sandbox({ env: { ...env, KEYPOOL_MASTER_KEY: MASTER_KEY, KEYPOOL_ADMIN_TOKEN: ADMIN_TOKEN } });
}

test('kill -9 under load passes no cap, under-counts nothing and loses no donation', async () => {
  const defaults = { text: 'word '.repeat(400), tokensPerChunk: 100, chunkDelayMs: 5 };
  const pool = await usePool({ provider: { defaults }, settings: { pool: { max_output_tokens: 400 } } });
  const box = await programBeside(pool);
  const { store } = pool.core;
  const donated = new Map<string, string>();
  const headers = { authorization: `Bearer ${ADMIN_TOKEN}`, 'content-type': 'application/json' };
  const post = (path: string, body: object) =>
    fetch(`${box.url}/api/${path}`, { method: 'POST', headers, body: JSON.stringify(body) });
  let answers = 0;

  async function ask(stream: boolean) {
    const response = await post('llm/generate', { prompt: 'Hello?', stream });
    await response.text();
    if (response.ok && !stream) answers += 1;
  }
  async function donate() {
    const apiKey = pool.newApiKey();
    const offer = { owner_discord_id: DONOR_ID, provider: 'openai', api_key: apiKey, monthly_limit_tokens: CAP };
    const response = await post('llm/key/add', offer);
    if (response.status === 201) donated.set((await response.json()).id, apiKey);
    // Keys come no faster than they are used, so that the load meets their caps.
    await ask(false);
    await ask(false);
  }
  async function untilKilled(work: () => Promise<void>) {
    for (let count = 0; count < 5000; count++) await work();
  }

  const holdIds = async () => (await holdsOf(pool)).map(({ id }) => id);
  for (let round = 1; round <= 3; round++) {
    const server = await box.start();
    expect(await holdIds()).toEqual([]);
    const goal = answers + 10;
    const askers = Array.from({ length: 12 }, (_, index) => untilKilled(() => ask(index % 2 === 0)));
    const load = Promise.allSettled([untilKilled(donate), ...askers]);
    await expect.poll(() => answers >= goal && pool.provider.inFlight > 0, { interval: 3 }).toBe(true);
    server.kill('SIGKILL');
    await Promise.all([server.exited, load]);
  }
  await box.start();
  await expect.poll(() => pool.provider.inFlight).toBe(0);

  await expectBalanced(pool);
  const ledger = await pool.ledger();
  const keys = await store.db.selectFrom('llm_api_keys').select('id').execute();
  expect(keys.map(({ id }) => id)).toEqual(expect.arrayContaining([...donated.keys()]));
  expect(ledger.filter((row) => row.outcome === 'lost' && row.estimated).length).toBeGreaterThan(0);
  expect(ledger.filter((row) => row.outcome === 'answered').length).toBeGreaterThanOrEqual(answers);
  expect(sum(ledger.map((row) => row.total_tokens))).toBeGreaterThanOrEqual(pool.provider.tokens().total);
  for (const [id, apiKey] of donated) {
    const charged = sum(ledger.filter((row) => row.key_id === id).map((row) => row.total_tokens));
    expect(charged).toBeGreaterThanOrEqual(pool.provider.tokens(apiKey).total);
    expect(charged).toBeLessThanOrEqual(CAP);
  }
  expect(await pool.events()).toContain('key_cap_reached');
});

async function poolWithOpenHold() {
  const pool = await usePool();
  await pool.addKey();
  const gate = new Gate();
  pool.provider.next({ gate });
  const asking = pool.ask();
  await gate.reached();
  return { pool, gate, asking };
}

test('a command that starts beside a live process leaves its holds alone', async () => {
  const { pool, gate, asking } = await poolWithOpenHold();
  const box = await programBeside(pool);
  expect(await box.run(['ask', 'Hello?'])).toMatchObject({ code: 0 });
  expect(await holdsOf(pool)).toMatchObject([{ process: processName() }]);
  gate.release();
  await asking;
  expect(sum((await pool.ledger()).map((row) => row.total_tokens))).toBe(pool.provider.tokens().total);
  await expectBalanced(pool);
});

test('a hold of another machine is charged whole once it has expired, and only once', async () => {
  const { pool, gate, asking } = await poolWithOpenHold();
  await pool.core.store.db.updateTable('key_holds').set({ process: 'elsewhere 4194305 1' }).execute();
  const [hold] = await holdsOf(pool);
  pool.setTime(hold.started_at + pool.core.config.pool.requestTimeoutMs - 60_000);
  await pool.openAnother();
  expect(await holdsOf(pool)).toHaveLength(1);
  pool.setTime(hold.expires_at + 1);
  await pool.openAnother();
  gate.release();
  await asking;
  const whole = hold.prompt_tokens + hold.completion_tokens;
  expect(await pool.ledger()).toMatchObject([{ outcome: 'lost', estimated: 1, total_tokens: whole }]);
  await expectBalanced(pool);
});
