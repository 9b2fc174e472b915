import type { Clock } from '../../common/clock.js';
import type { Log } from '../../common/log.js';
import type { Catalogue } from '../../providers/catalogue.js';
import type { Store } from '../../store/store.js';
import type { Gate } from '../gate.js';
import type { Client } from './client.js';

export interface Clients {
  /** Undefined unless it is the secret of a client that is neither expired nor revoked. */
  authenticate(secret: string): Promise<Client | undefined> | Client | undefined;
  readonly gate: Gate;
  close(): Promise<void>;
}

export async function openClients(_options: {
  store: Store;
  catalogue: Catalogue;
  clock: Clock;
  log: Log;
}): Promise<Clients> {
  return { authenticate: () => undefined, gate: () => undefined, close: async () => {} };
}
