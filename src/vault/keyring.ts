import { SECOND } from '../common/clock.js';
import { messageOf } from '../common/errors.js';
import type { Log } from '../common/log.js';
import type { MasterKeySource } from '../config/types.js';
import { readSetting } from '../store/settings.js';
import { type Db, StoreUnavailable } from '../store/store.js';
import { openVault } from './master-key.js';
import type { Vault } from './vault.js';

const RELOAD_EVERY_MS = 10 * SECOND;

/** The vault of a running process, which follows a rotation that another process has made. */
export class Keyring {
  private current: Vault;
  private readonly source: MasterKeySource;
  private readonly log: Log;
  private reloading: Promise<void> | undefined;
  private failedAt = Number.NEGATIVE_INFINITY;

  constructor({ vault, source, log }: { vault: Vault; source: MasterKeySource; log: Log }) {
    this.current = vault;
    this.source = source;
    this.log = log;
  }

  /** The vault to seal with inside this transaction. With the old one, what it seals could never be opened. */
  async forSealing(db: Db): Promise<Vault> {
    const stored = await readSetting(db, 'master_key_check');
    if (stored !== this.current.checkValue) await this.reload(stored);
    if (stored === this.current.checkValue) return this.current;
    throw new StoreUnavailable('The master key was rotated; restart Keypool with the new one.');
  }

  /** Throws where the text is damaged, belongs elsewhere, or was sealed with a master key that cannot be had. */
  async open(db: Db, sealed: string, context: string): Promise<string> {
    try {
      return this.current.open(sealed, context);
    } catch {
      return (await this.forSealing(db)).open(sealed, context);
    }
  }

  private async reload(stored: string | undefined): Promise<void> {
    if (performance.now() - this.failedAt < RELOAD_EVERY_MS) return;
    this.reloading ??= openVault({ source: this.source, stored, log: this.log })
      .then((vault) => {
        this.current = vault;
        this.log.info('The master key was rotated, and the new one is in use.');
      })
      .catch((error: unknown) => {
        this.failedAt = performance.now();
        this.log.error(`The master key was rotated, and no key can be opened. ${messageOf(error)}`);
      })
      .finally(() => {
        this.reloading = undefined;
      });
    await this.reloading;
  }
}
