import type { Clock } from '../../common/clock.js';
import type { Log } from '../../common/log.js';
import type { Config } from '../../config/types.js';
import type { Store } from '../../store/store.js';
import type { Gate } from '../gate.js';

export interface Rules {
  readonly gate: Gate;
  close(): Promise<void>;
}

export async function openRules(_options: { store: Store; config: Config; clock: Clock; log: Log }): Promise<Rules> {
  return { gate: () => undefined, close: async () => {} };
}
