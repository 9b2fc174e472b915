import { existsSync } from 'node:fs';
import { SetupError } from '../common/errors.js';
import type { Log } from '../common/log.js';
import type { Config, MasterKeySource } from '../config/types.js';
import { hasTable } from '../store/migrate.js';
import { readSetting, writeSetting } from '../store/settings.js';
import { databaseFile, openSqliteStore } from '../store/sqlite.js';
import type { Store } from '../store/store.js';
import { loadMasterKey } from './master-key.js';
import { createVault, type Vault } from './vault.js';

function nameOf(source: MasterKeySource): string {
  if (source.kind === 'ssm') return 'KEYPOOL_MASTER_KEY_SSM_PARAMETER';
  return source.kind === 'environment' ? 'KEYPOOL_MASTER_KEY' : source.path;
}

function refuseMismatch(stored: string | undefined, vault: Vault, source: MasterKeySource): void {
  if (stored === undefined || stored === vault.checkValue) return;
  throw new SetupError(
    `The master key from ${nameOf(source)} does not match the database; give the key that sealed it (nothing was changed).`,
  );
}

async function storedCheck({ db }: Store): Promise<string | undefined> {
  return (await hasTable(db, 'settings')) ? readSetting(db, 'master_key_check') : undefined;
}

/** Opens the database with its master key. Nothing is created or migrated until that key is known to be right. */
export async function unlockStore(config: Config, log: Log): Promise<{ store: Store; vault: Vault }> {
  const source = config.masterKey;
  const file = databaseFile(config.dataDir);
  let store = existsSync(file) ? openSqliteStore(file) : undefined;
  try {
    const stored = store && (await storedCheck(store));
    const vault = createVault(await loadMasterKey({ source, mayCreate: stored === undefined, log }));
    refuseMismatch(stored, vault, source);
    store ??= openSqliteStore(file);
    await store.migrate();
    if (stored === undefined) {
      await store.transact(async (db) => {
        refuseMismatch(await readSetting(db, 'master_key_check'), vault, source);
        await writeSetting(db, 'master_key_check', vault.checkValue);
      });
    }
    return { store, vault };
  } catch (error) {
    await store?.close();
    throw error;
  }
}
