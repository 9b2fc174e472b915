import { dayOf, startOfNextDay, startOfNextMonth } from '../common/periods.js';
import type { Db } from '../store/store.js';
import { KEY_STATUSES, type KeyStatus } from '../store/tables.js';
import { roomOn, statusOn, usedOn } from './keys/status.js';
import { isDiscordId } from './notices/notice.js';

export interface PeriodTotals {
  /** By every key, also those that have since left. */
  used: number;
  /** What the working keys can still give in this period. */
  left: number;
  resetsAt: number;
}

/** The pool at a glance. It names no key and no donor, so anyone may see it. */
export interface PoolSummary {
  keysByStatus: Record<KeyStatus, number>;
  /** Donors with a key that is not revoked. */
  donors: number;
  today: PeriodTotals;
  thisMonth: PeriodTotals;
  heldTokens: number;
}

export async function summarisePool(db: Db, now: number): Promise<PoolSummary> {
  const day = dayOf(now);
  const donors = new Set<string>();
  // Object.fromEntries forgets which names it was given.
  const keysByStatus = Object.fromEntries(KEY_STATUSES.map((status) => [status, 0])) as Record<KeyStatus, number>;
  const today = { used: 0, left: 0, resetsAt: startOfNextDay(now) };
  const thisMonth = { used: 0, left: 0, resetsAt: startOfNextMonth(now) };
  let heldTokens = 0;

  for (const row of await db.selectFrom('llm_api_keys').selectAll().execute()) {
    const status = statusOn(row, day);
    const used = usedOn(row, day);
    keysByStatus[status] += 1;
    heldTokens += row.held_tokens;
    today.used += used.today;
    thisMonth.used += used.thisMonth;
    if (status !== 'revoked' && isDiscordId(row.owner_discord_id)) donors.add(row.owner_discord_id);
    if (status === 'active') today.left += roomOn(row, day);
    if (status === 'active' || status === 'paused_daily_limit') {
      thisMonth.left += Math.max(0, row.monthly_limit_tokens - used.thisMonth);
    }
  }
  return { keysByStatus, donors: donors.size, today, thisMonth, heldTokens };
}
