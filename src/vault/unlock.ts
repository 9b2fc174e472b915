import type { Log } from '../common/log.js';
import type { Config } from '../config/types.js';
import { hasTable } from '../store/migrate.js';
import { openStore, storeExists } from '../store/open.js';
import { readSetting, writeSetting } from '../store/settings.js';
import type { Store } from '../store/store.js';
import { MasterKeyMismatch, openVault } from './master-key.js';
import type { Vault } from './vault.js';

async function storedCheck({ db }: Store): Promise<string | undefined> {
  return (await hasTable(db, 'settings')) ? readSetting(db, 'master_key_check') : undefined;
}

/** Opens the database with its master key. Nothing is created or migrated until that key is known to be right. */
export async function unlockStore(config: Config, log: Log): Promise<{ store: Store; vault: Vault }> {
  const source = config.masterKey;
  let store = storeExists(config) ? await openStore(config) : undefined;
  try {
    const stored = store && (await storedCheck(store));
    const vault = await openVault({ source, stored, log });
    store ??= await openStore(config);
    await store.migrate();
    if (stored === undefined) {
      await store.transact(async (db) => {
        const first = (await readSetting(db, 'master_key_check')) ?? vault.checkValue;
        if (first !== vault.checkValue) throw new MasterKeyMismatch(source, first);
        await writeSetting(db, 'master_key_check', vault.checkValue);
      });
    }
    return { store, vault };
  } catch (error) {
    await store?.close();
    throw error;
  }
}
