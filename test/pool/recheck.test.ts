import { expect, onTestFinished, test } from 'vitest';
import { recheckKeys } from '../../src/pool/keys/recheck.js';
import { createConnections } from '../../src/providers/connections.js';
import { Keyring } from '../../src/vault/keyring.js';
import { createVault } from '../../src/vault/vault.js';
import { donor, MASTER_KEY, moderator } from '../support/pool.js';
import { Gate } from '../support/providers/index.js';
import { usePool } from '../support/use-pool.js';

function recheck({ core }) {
  const vault = createVault(Buffer.from(MASTER_KEY, 'base64'));
  const keyring = new Keyring({ vault, source: core.config.masterKey, log: core.log });
  const connections = createConnections();
  onTestFinished(() => connections.close());
  return recheckKeys({ ...core, keyring, connections }, new AbortController().signal);
}

test('a key that is both invalid and paused by its donor goes to its provider only when they resume it', async () => {
  const pool = await usePool();
  const { id, apiKey } = await pool.addKey();
  pool.provider.revokeKey(apiKey);
  await expect(pool.ask()).rejects.toThrow();
  await pool.core.keys.pause(donor, [id]);
  pool.provider.addKey(apiKey);
  pool.provider.requests.length = 0;

  await recheck(pool);
  await expect(pool.core.keys.resume(moderator, [id])).rejects.toMatchObject({ code: 'forbidden' });
  expect(pool.provider.requests).toEqual([]);
  expect(await pool.core.keys.resume(donor, [id])).toMatchObject([{ status: 'active' }]);
});

test('keys that are revoked during a run are not sent', async () => {
  const pool = await usePool();
  const ids = [];
  while (ids.length < 10) ids.push((await pool.addKey()).id);
  const gate = new Gate();
  pool.provider.always({ gate }, { route: 'models' });
  const run = recheck(pool);
  await gate.reached();
  await pool.core.keys.revoke(donor, ids);
  gate.release();
  expect((await run).checked).toBeLessThanOrEqual(4);
});
