import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openPostgresStore } from '../../src/store/postgres.js';
import { sandbox } from '../cli/sandbox.js';
import { type CommunityOptions, createCommunity } from '../support/community.js';
import { ADMIN_TOKEN, DONOR_ID, MASTER_KEY } from '../support/pool.js';
import type { Sandbox } from '../support/process.js';

async function startInstance(box: Sandbox) {
  const program = await box.start();
  async function post(path: string, body: object) {
    const headers = { authorization: `Bearer ${ADMIN_TOKEN}`, 'content-type': 'application/json' };
    const response = await fetch(`${box.url}/api/llm/${path}`, { method: 'POST', headers, body: JSON.stringify(body) });
    return { status: response.status, body: await response.json() };
  }
  return { program, post, ask: async () => (await post('generate', { prompt: 'Hello?' })).status };
}

export type Instance = Awaited<ReturnType<typeof startInstance>>;

/** Instances of the built program on one database, each with a folder and a port of its own. */
export async function useCluster(databaseUrl: string, options: CommunityOptions = {}) {
  const env = { KEYPOOL_DATABASE_URL: databaseUrl, KEYPOOL_MASTER_KEY: MASTER_KEY, ...options.env };
  const community = await createCommunity({ ...options, env });
  const store = openPostgresStore(databaseUrl);
  onTestFinished(async () => {
    await community.close();
    await store.close();
  });
  const KEYPOOL_CONFIG = join(community.sandbox.dir, 'keypool.yaml');
  let keysMade = 0;

  return {
    ...community,
    db: store.db,
    holds: () => store.db.selectFrom('key_holds').selectAll().execute(),
    ledger: () => store.db.selectFrom('key_usage_logs').selectAll().orderBy('id').execute(),
    startBot: () => startInstance(community.sandbox),
    start: async () =>
      startInstance(await sandbox({ env: { ...env, KEYPOOL_CONFIG, KEYPOOL_ADMIN_TOKEN: ADMIN_TOKEN } })),
    async addKey(instance: Instance, limits: object = {}) {
      const apiKey = `sk-fake-for-tests-only-K${String(++keysMade).padStart(3, '0')}`;
      community.provider.addKey(apiKey);
      const offer = {
        owner_discord_id: DONOR_ID,
        provider: 'openai',
        api_key: apiKey,
        rpm_limit: null,
        tpm_limit: null,
      };
      const { status, body } = await instance.post('key/add', { ...offer, ...limits });
      if (status !== 201) throw new Error(`The key was refused: ${JSON.stringify(body)}`);
      return { id: body.id, apiKey };
    },
  };
}
