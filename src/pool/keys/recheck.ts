import { HOUR } from '../../common/clock.js';
import { checkKey, type Verdict } from '../../providers/check-key.js';
import type { KeyRow } from '../../store/tables.js';
import type { PoolContext } from '../context.js';
import { blame, type HealthChange, RECOVERED } from './health.js';
import { changeKey, lockKey, readKey, sealContext } from './rows.js';
import { isPaused } from './status.js';

export type RecheckContext = Pick<PoolContext, 'store' | 'keyring' | 'catalogue' | 'connections' | 'clock'>;

/** A key that has served since then needs no check. */
const RECENT_USE = 6 * HOUR;
const AT_ONCE = 4;

/** What the provider says of a stored key, at no cost. */
export async function verdictOn(context: RecheckContext, row: KeyRow): Promise<Verdict> {
  const { store, keyring, catalogue, connections, clock } = context;
  const provider = catalogue.providers.get(row.provider);
  if (!provider || row.sealed_key === null) return { kind: 'unknown' };
  const apiKey = await keyring.open(store.db, row.sealed_key, sealContext(row));
  return checkKey({ connections, provider, apiKey, now: clock() });
}

function changeFor(row: KeyRow, verdict: Verdict, now: number, askedFor: boolean): HealthChange | undefined {
  if (verdict.kind === 'invalid') return blame(row, { outcome: 'key_invalid', reason: verdict.reason }, now);
  if (verdict.kind === 'out_of_credit') return blame(row, { outcome: 'out_of_credit', reason: verdict.reason }, now);
  if (row.fault !== 'invalid' || row.status === 'revoked' || verdict.kind === 'unreachable') return undefined;
  // Passing the check disproves a plain rejection, but not a missing scope or a ban. A donor who asks gets a real try.
  return askedFor || (verdict.kind === 'valid' && row.fault_reason === 'rejected') ? RECOVERED : undefined;
}

/** Checks a key and records the result. Returns whether that changed it. */
export async function recheckKey(context: RecheckContext, row: KeyRow, askedFor = false): Promise<boolean> {
  const verdict = await verdictOn(context, row);
  const now = context.clock();
  if (!changeFor(row, verdict, now, askedFor)) return false;
  return context.store.transact(async (db) => {
    const locked = await lockKey(db, row.id);
    const change = locked && changeFor(locked, verdict, now, askedFor);
    if (locked && change) await changeKey(db, locked, { ...change, now });
    return change !== undefined;
  });
}

/** Finds dead keys before a request does, and brings back those that work again. A paused key is left alone. */
export async function recheckKeys(
  context: RecheckContext,
  signal: AbortSignal,
): Promise<{ checked: number; changed: number; failed: number }> {
  const { db } = context.store;
  const idleSince = context.clock() - RECENT_USE;
  const isDue = (row: KeyRow): boolean =>
    row.status !== 'revoked' && !isPaused(row) && (row.fault !== null || (row.last_used_at ?? 0) < idleSince);
  const keys = (await db.selectFrom('llm_api_keys').select('id').where('status', '!=', 'revoked').execute()).values();
  const result = { checked: 0, changed: 0, failed: 0 };

  async function work(): Promise<void> {
    for (const { id } of keys) {
      if (signal.aborted) return;
      // Read only now, since a run is long and its donor may have paused or revoked it meanwhile.
      const row = await readKey(db, id);
      if (!row || !isDue(row)) continue;
      // One key that cannot be opened or written must not keep the others from their check.
      const changed = await recheckKey(context, row).catch(() => undefined);
      result[changed === undefined ? 'failed' : 'checked'] += 1;
      if (changed) result.changed += 1;
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  return result;
}
