import type { Actor } from '../../audit/events.js';
import type { PoolContext } from '../context.js';
import type { KeyFinder } from '../keys/find.js';
import type { Key } from '../keys/key.js';
import { type KeyCall, type KeyReport, readKeyLedger, reportOnKey } from './key-report.js';
import { type KeySearch, searchKeys } from './key-search.js';
import { type PoolReport, reportOnPool } from './pool-report.js';

/** What the dashboard shows. Totals come from the roll-ups, so they do not depend on the ledger's size or age. */
export interface Reports {
  /** For moderators. */
  pool(actor: Actor): Promise<PoolReport>;
  searchKeys(actor: Actor, search: KeySearch): Promise<{ keys: Key[]; total: number }>;
  /** For the key's donor and moderators. Neither says who asked. */
  key(actor: Actor, keyId: string): Promise<KeyReport>;
  ledger(actor: Actor, keyId: string): Promise<AsyncGenerator<KeyCall[]>>;
}

export function createReports({ store: { db }, clock }: PoolContext, keys: KeyFinder): Reports {
  return {
    pool: (actor) => reportOnPool(db, actor, clock()),
    searchKeys: (actor, search) => searchKeys(db, actor, search, clock()),
    key: async (actor, keyId) => reportOnKey(db, await keys.choose(actor, { keyId }), clock()),
    ledger: async (actor, keyId) => readKeyLedger(db, (await keys.choose(actor, { keyId })).id),
  };
}
