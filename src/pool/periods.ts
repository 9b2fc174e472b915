import { DAY } from '../common/clock.js';
import { dayOf } from '../common/periods.js';
import type { Store } from '../store/store.js';
import { changeKey, lockKey } from './keys/rows.js';
import { forgetOldNotices } from './notices/notice.js';
import { queueReceipts } from './notices/receipts.js';

/**
 * Moves yesterday's counters on, which releases keys at their cap and announces it, queues the receipts of
 * finished months, and drops old links and notices.
 * Caps do not depend on it, and any number of processes may run it at once. Returns how many keys it moved.
 */
export async function tidyPeriods(store: Store, now: number): Promise<number> {
  const stale = await store.db
    .selectFrom('llm_api_keys')
    .select('id')
    .where('usage_day', '<', dayOf(now))
    .where('status', '!=', 'revoked')
    .execute();
  await Promise.all(
    stale.map(({ id }) =>
      store.batch(async (db) => {
        const row = await lockKey(db, id);
        if (row && row.usage_day < dayOf(now)) await changeKey(db, row, { now });
      }),
    ),
  );
  // An expired link is kept for a day, so that its page can say what happened to it.
  await store.transact((db) =>
    db
      .deleteFrom('donation_links')
      .where('expires_at', '<', now - DAY)
      .execute(),
  );
  await store.transact((db) => forgetOldNotices(db, now));
  await queueReceipts(store, now);
  return stale.length;
}
