import { type RawBuilder, sql } from 'kysely';
import { precompile } from '../../../store/precompile.js';
import { type Statement, type Store, WRITE_LOCK_ID } from '../../../store/store.js';
import { KEY_COUNTERS } from '../../../store/tables.js';
import {
  addTo,
  columnList,
  ENTRY_COLUMNS,
  type HeldKey,
  HOLD_COLUMNS,
  KEY_DAYS,
  MEMBER_DAYS,
  POOL_DAYS,
  type RollUp,
  type RollUpName,
} from '../statements.js';

/** All that one commit does to one key. It is done whole or not at all. */
export interface KeyBatch {
  id: string;
  revision: number;
  day: string;
  /** The time of the latest new hold, or null if there is none. */
  last_used_at: number | null;
  /** What new holds add to what is held, less what settlements release. */
  held_tokens: number;
  held_cost: number;
  settlements: number;
  used_tokens: number;
  used_cost: number;
  /** What the counters may reach before something must be announced. Null where there is no such point. */
  most_today: number | null;
  most_this_month: number | null;
  most_cost: number | null;
}

/** All but the ids are lists in JSON, so that the statement's text is the same for any number of rows. */
export interface BulkArguments extends Record<'keys' | 'holds' | 'entries' | 'shares' | 'memberShares', string> {
  keyIds: string[];
  settledIds: number[];
}

/** A key that was locked. Without `key` its batch was refused. `hold_ids` go by the place of a hold in `holds`, from 1. */
export interface BulkRow {
  id: string;
  key: HeldKey | null;
  hold_ids: Record<number, number> | null;
}

const OF_TAKEN_KEYS = sql`key_id in (select id from taken)`;

/** Adds the taken keys' rows to a roll-up, locking its rows in the order in which they are given. */
function summed<Name extends RollUpName>(
  rollUp: RollUp<Name>,
  rows: string,
  after: RawBuilder<unknown> = sql``,
): RawBuilder<unknown> {
  const groups = columnList(rollUp.groups);
  const sums = sql.join(rollUp.sums.map((name) => sql`sum(${sql.ref(name)})`));
  const texts = [...new Set(['key_id', ...rollUp.groups])].map((name) => sql`${sql.ref(name)} text`);
  const types = sql.join([...texts, ...rollUp.sums.map((name) => sql`${sql.ref(name)} bigint`)]);
  const given = sql`rows from (json_to_recordset(${rows}) as (${types})) with ordinality`;
  return addTo(
    rollUp,
    sql`select ${groups}, ${sums} from ${given} where ${OF_TAKEN_KEYS} ${after} group by ${groups} order by min(ordinality)`,
  );
}

/**
 * Takes holds and settles others in one statement, which is one round trip and its own transaction. A key that another
 * writer has locked is left out, or with `waitsForKeys` waited for. See `../lock-order.ts`.
 */
export function compileBulkStatement(store: Store, waitsForKeys: boolean): Statement<BulkArguments, BulkRow> {
  // Transactions lock keys in any order, so a statement that waits for keys must not run beside one.
  const locking = waitsForKeys
    ? sql`and (select pg_advisory_xact_lock_shared(${sql.lit(WRITE_LOCK_ID)})) is not null order by id for update`
    : sql`for update skip locked`;
  const returned = sql.join(['id', ...KEY_COUNTERS, 'sealed_key'].map((name) => sql.id('k', name)));
  const build = (args: BulkArguments): RawBuilder<BulkRow> => sql`
    with locked as materialized (
      select id from llm_api_keys where id = any(${args.keyIds}) ${locking}
    ), still_open as materialized (
      select id, key_id from key_holds
      where id = any(${args.settledIds}) and key_id in (select id from locked) for update
    ), taken as (
      update llm_api_keys k set
        held_tokens = k.held_tokens + b.held_tokens,
        held_cost = k.held_cost + b.held_cost,
        current_daily_usage_tokens = k.current_daily_usage_tokens + b.used_tokens,
        current_monthly_usage_tokens = k.current_monthly_usage_tokens + b.used_tokens,
        current_monthly_cost = k.current_monthly_cost + b.used_cost,
        total_usage_tokens = k.total_usage_tokens + b.used_tokens,
        last_used_at = coalesce(b.last_used_at, k.last_used_at),
        version = k.version + 1
      from json_to_recordset(${args.keys}) as b(
        id text, revision bigint, day text, last_used_at bigint, held_tokens bigint, held_cost bigint, settlements int,
        used_tokens bigint, used_cost bigint, most_today bigint, most_this_month bigint, most_cost bigint)
      where k.id = any(array(select id from locked)) and k.id = b.id
        and k.revision = b.revision and k.usage_day = b.day
        and b.settlements = (select count(*) from still_open where key_id = b.id)
        and (k.current_daily_usage_tokens + b.used_tokens <= b.most_today) is not false
        and (k.current_monthly_usage_tokens + b.used_tokens <= b.most_this_month) is not false
        and (k.current_monthly_cost + b.used_cost <= b.most_cost) is not false
        and (b.last_used_at is null or (
          k.status in ('active', 'out_of_credit')
          and k.current_daily_usage_tokens + b.used_tokens + k.held_tokens + b.held_tokens <= k.daily_limit_tokens
          and k.current_monthly_usage_tokens + b.used_tokens + k.held_tokens + b.held_tokens <= k.monthly_limit_tokens
          and (k.current_monthly_cost + b.used_cost + k.held_cost + b.held_cost <= k.monthly_limit_cost) is not false))
      returning ${returned}
    ), released as (
      delete from key_holds where id = any(array(select id from still_open where ${OF_TAKEN_KEYS}))
    ), numbered as materialized (
      select nextval(pg_get_serial_sequence('key_holds', 'id')) as new_id, *
      from json_populate_recordset(null::key_holds, ${args.holds}) with ordinality where ${OF_TAKEN_KEYS}
    ), held as (
      insert into key_holds (id, ${columnList(HOLD_COLUMNS)}) select new_id, ${columnList(HOLD_COLUMNS)} from numbered
    ), entered as (
      insert into key_usage_logs (${columnList(ENTRY_COLUMNS)}) select ${columnList(ENTRY_COLUMNS)}
      from json_populate_recordset(null::key_usage_logs, ${args.entries}) where ${OF_TAKEN_KEYS}
    ), key_days as (${summed(KEY_DAYS, args.shares)}
    ), pool_days as (${summed(POOL_DAYS, args.shares)} returning 1
    ), member_days as (${summed(MEMBER_DAYS, args.memberShares, sql`and (select count(*) from pool_days) > 0`)})
    select id,
      (select to_json(taken) from taken where taken.id = locked.id) as key,
      (select json_object_agg(ordinality, new_id) from numbered where key_id = locked.id) as hold_ids
    from locked`;
  return precompile(store, (args: BulkArguments) => ({ compile: () => build(args).compile(store.db) }));
}
