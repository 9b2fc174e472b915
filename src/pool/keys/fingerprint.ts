import { NO_KEY } from '../../providers/catalogue.js';
import type { Vault } from '../../vault/vault.js';

/** A key is in the pool once, under whichever provider. Providers that need none have one entry each. */
export function fingerprintOf(vault: Vault, provider: string, apiKey: string): string {
  return vault.fingerprint(apiKey === NO_KEY ? `${NO_KEY} ${provider}` : apiKey);
}
