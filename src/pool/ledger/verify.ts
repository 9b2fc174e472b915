import { sql } from 'kysely';
import { DAY } from '../../common/clock.js';
import { dayOf } from '../../common/periods.js';
import type { Db } from '../../store/store.js';

/** The least that `pool.ledger_days` can be. */
const ALWAYS_KEPT = 32 * DAY;

// Each comparison is one statement and so sees one moment, even while a server is writing.

async function wrongCounters(db: Db): Promise<string[]> {
  const ofDays = (column: string, period: string): ReturnType<typeof sql> =>
    sql`(select coalesce(sum(${sql.ref(column)}), 0) from key_usage_days d
      where d.key_id = k.id and substr(d.day, 1, length(${sql.ref(period)})) = ${sql.ref(period)})`;
  const { rows } = await sql<{ id: string }>`select id from llm_api_keys k
    where current_daily_usage_tokens <> ${ofDays('total_tokens', 'k.usage_day')}
      or current_monthly_usage_tokens <> ${ofDays('total_tokens', 'k.usage_month')}
      or current_monthly_cost <> ${ofDays('cost', 'k.usage_month')}
    order by id`.execute(db);
  return rows.map(({ id }) => `the counters of ${id} differ from its daily totals`);
}

async function wrongHolds(db: Db): Promise<string[]> {
  const { rows } = await sql<{ id: string }>`select id from llm_api_keys k
    where held_tokens <> (select coalesce(sum(prompt_tokens + completion_tokens), 0) from key_holds where key_id = k.id)
      or held_cost <> (select coalesce(sum(cost), 0) from key_holds where key_id = k.id)
    order by id`.execute(db);
  return rows.map(({ id }) => `what ${id} has on hold differs from its open holds`);
}

/**
 * Rows may be missing from days that pruning can have reached: under today's setting, or, under an earlier one,
 * old days up to the oldest row. No day may have more in the ledger than in its total.
 */
async function wrongKeyDays(db: Db, now: number, ledgerDays: number | null): Promise<string[]> {
  const prunedUntil = ledgerDays === null ? '' : dayOf(now - ledgerDays * DAY);
  const { rows } = await sql<{ key_id: string; day: string }>`select key_id, day from (
      select key_id, day, calls, total_tokens as tokens, cost from key_usage_days
      union all
      select key_id, day, -count(*), -sum(total_tokens), -coalesce(sum(cost), 0) from key_usage_logs group by key_id, day
    ) as sides group by key_id, day
    having sum(calls) < 0 or sum(tokens) < 0 or sum(cost) < 0
      or ((sum(tokens) > 0 or sum(cost) > 0) and sum(calls) = 0)
      or (sum(calls) > 0 and day > ${prunedUntil}
        and (day > ${dayOf(now - ALWAYS_KEPT)} or day > (select min(l.day) from key_usage_logs l)))
    order by day, key_id`.execute(db);
  return rows.map(({ key_id, day }) => `the ledger of ${key_id} on ${day} differs from that day’s total`);
}

async function wrongPoolDays(db: Db): Promise<string[]> {
  const { rows } = await sql<{ day: string }>`select day from (
      select day, calls, total_tokens, cost from key_usage_days
      union all
      select day, -calls, -total_tokens, -cost from pool_usage_days
    ) as sides group by day
    having sum(calls) <> 0 or sum(total_tokens) <> 0 or sum(cost) <> 0
    order by day`.execute(db);
  return rows.map(({ day }) => `the pool’s total on ${day} differs from its keys’ totals`);
}

/** Every disagreement between the ledger, the roll-ups, the holds and the keys' counters. It only reads. */
export async function verifyLedger(db: Db, now: number, ledgerDays: number | null): Promise<string[]> {
  const checks = [wrongCounters(db), wrongHolds(db), wrongKeyDays(db, now, ledgerDays), wrongPoolDays(db)];
  return (await Promise.all(checks)).flat();
}
