import { createLog } from '../../common/log.js';
import { recheckKeys } from '../../pool/keys/recheck.js';
import { createCatalogue } from '../../providers/catalogue.js';
import { createConnections } from '../../providers/connections.js';
import { Keyring } from '../../vault/keyring.js';
import { unlockStore } from '../../vault/unlock.js';
import { runJob } from '../run-job.js';

await runJob(async ({ config, signal }) => {
  const log = createLog({ level: config.logLevel });
  const { store, vault } = await unlockStore(config, log);
  const keyring = new Keyring({ vault, source: config.masterKey, log });
  const connections = createConnections();
  try {
    return await recheckKeys(
      { store, keyring, connections, catalogue: createCatalogue(config), clock: Date.now },
      signal,
    );
  } finally {
    await connections.close();
    await store.close();
  }
});
