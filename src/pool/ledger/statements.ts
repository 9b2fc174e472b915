import { type Insertable, type RawBuilder, sql } from 'kysely';
import { pick, precompile } from '../../store/precompile.js';
import type { Statement, Store } from '../../store/store.js';
import { type HoldRow, KEY_COUNTERS, type KeyCounters, type KeyRow, type Tables } from '../../store/tables.js';

export interface Addition {
  keyId: string;
  revision: number;
  day: string;
  tokens: number;
  cost: number;
  now: number;
}

export interface Release {
  keyId: string;
  day: string;
  month: string;
  heldTokens: number;
  heldCost: number;
  tokens: number;
  cost: number;
}

export type HeldKey = KeyCounters & Pick<KeyRow, 'sealed_key'>;
export type NewHold = Omit<HoldRow, 'id'>;
export type LedgerEntry = Omit<Insertable<Tables['key_usage_logs']>, 'id' | 'posted'>;

/** The statements that every request runs. None has a RETURNING on SQLite, where that costs more than a second query. */
export interface LedgerStatements {
  /** Changes no row unless the key is as the selector saw it and the bound fits under every cap. */
  addToHeld: Statement<Addition, unknown>;
  readHeldKey: Statement<{ keyId: string }, HeldKey>;
  insertHold: Statement<NewHold, { id?: number }>;
  /** Changes no row if the hold was settled before. */
  deleteHold: Statement<{ id: number }, unknown>;
  release: Statement<Release, unknown>;
  /** Changes no row unless the key is still at this version and revision. */
  releaseIfUnchanged: Statement<Release & Pick<KeyRow, 'version' | 'revision'>, unknown>;
  readCounters: Statement<{ keyId: string }, KeyCounters & Pick<KeyRow, 'revision'>>;
  insertEntry: Statement<LedgerEntry, unknown>;
  addToKeyDay: Statement<Tables['key_usage_days'], unknown>;
  addToPoolDay: Statement<Tables['pool_usage_days'], unknown>;
  addToMemberDay: Statement<Tables['member_usage_days'], unknown>;
}

const CALL_COLUMNS = [
  ...(['key_id', 'request_id', 'caller_kind', 'caller_id', 'model', 'provider', 'provider_model'] as const),
  ...(['day', 'prompt_tokens', 'completion_tokens', 'cost', 'started_at'] as const),
];
export const HOLD_COLUMNS = [...CALL_COLUMNS, ...(['process', 'expires_at'] as const)];
export const ENTRY_COLUMNS = [
  ...CALL_COLUMNS,
  ...(['outcome', 'total_tokens', 'cache_read_tokens', 'cache_write_tokens', 'reasoning_tokens'] as const),
  ...(['cache_saving', 'estimated', 'duration_ms'] as const),
];

export type RollUpName = 'key_usage_days' | 'pool_usage_days' | 'member_usage_days';

/** A table of daily sums: the columns that name a row, and those that calls add to. */
export interface RollUp<Name extends RollUpName> {
  table: Name;
  groups: (keyof Tables[Name] & string)[];
  sums: (keyof Tables[Name] & string)[];
}

const SPENT = ['total_tokens', 'unpriced_tokens', 'cost'] as const;

export const KEY_DAYS: RollUp<'key_usage_days'> = {
  table: 'key_usage_days',
  groups: ['day', 'key_id', 'model'],
  sums: ['calls', 'answers', 'cache_read_tokens', 'cache_saving', ...SPENT],
};
export const POOL_DAYS: RollUp<'pool_usage_days'> = {
  table: 'pool_usage_days',
  groups: ['day', 'model', 'provider'],
  sums: ['calls', 'errors', 'failovers', ...SPENT],
};
export const MEMBER_DAYS: RollUp<'member_usage_days'> = {
  table: 'member_usage_days',
  groups: ['day', 'member_id'],
  sums: ['requests', 'total_tokens', 'failed_tokens'],
};

export function columnList(names: readonly string[]): RawBuilder<unknown> {
  return sql.join(names.map((name) => sql.ref(name)));
}

/** Inserts a roll-up's rows, or adds to the sums of those that are there. */
export function addTo<Name extends RollUpName>(
  { table, groups, sums }: RollUp<Name>,
  rows: RawBuilder<unknown>,
): RawBuilder<unknown> {
  const additions = sums.map((name) => sql`${sql.ref(name)} = ${sql.id(table, name)} + ${sql.id('excluded', name)}`);
  return sql`insert into ${sql.table(table)} (${columnList([...groups, ...sums])}) ${rows}
    on conflict (${columnList(groups)}) do update set ${sql.join(additions)}`;
}

function addingUp<Name extends RollUpName>(store: Store, rollUp: RollUp<Name>): Statement<Tables[Name], unknown> {
  const columns = [...rollUp.groups, ...rollUp.sums];
  return precompile(store, (row: Tables[Name]) => ({
    compile: () => addTo(rollUp, sql`values (${sql.join(columns.map((name) => row[name]))})`).compile(store.db),
  }));
}

export function compileLedgerStatements(store: Store): LedgerStatements {
  const { db } = store;
  // Usage belongs to the period of its hold. If the counters have moved on, only the ledger gets it.
  const releasing = ({ keyId, day, month, heldTokens, heldCost, tokens, cost }: Release) =>
    db
      .updateTable('llm_api_keys')
      .set({
        held_tokens: sql`held_tokens - ${heldTokens}`,
        held_cost: sql`held_cost - ${heldCost}`,
        current_daily_usage_tokens: sql`current_daily_usage_tokens + ${ifPeriod('usage_day', day, tokens)}`,
        current_monthly_usage_tokens: sql`current_monthly_usage_tokens + ${ifPeriod('usage_month', month, tokens)}`,
        current_monthly_cost: sql`current_monthly_cost + ${ifPeriod('usage_month', month, cost)}`,
        total_usage_tokens: sql`total_usage_tokens + ${tokens}`,
        version: sql`version + 1`,
      })
      .where('id', '=', keyId);
  return {
    addToHeld: precompile(store, ({ keyId, revision, day, tokens, cost, now }: Addition) =>
      db
        .updateTable('llm_api_keys')
        .set({
          held_tokens: sql`held_tokens + ${tokens}`,
          held_cost: sql`held_cost + ${cost}`,
          last_used_at: now,
          version: sql`version + 1`,
        })
        .where('id', '=', keyId)
        .where('revision', '=', revision)
        .where('usage_day', '=', day)
        .where(sql<boolean>`status in ('active', 'out_of_credit')`)
        .where(sql<boolean>`current_daily_usage_tokens + held_tokens + ${tokens} <= daily_limit_tokens`)
        .where(sql<boolean>`current_monthly_usage_tokens + held_tokens + ${tokens} <= monthly_limit_tokens`)
        .where(
          sql<boolean>`(monthly_limit_cost is null or current_monthly_cost + held_cost + ${cost} <= monthly_limit_cost)`,
        ),
    ),
    readHeldKey: precompile(store, ({ keyId }: { keyId: string }) =>
      db
        .selectFrom('llm_api_keys')
        .select([...KEY_COUNTERS, 'sealed_key'])
        .where('id', '=', keyId),
    ),
    insertHold: precompile(store, (hold: NewHold) =>
      db
        .insertInto('key_holds')
        .values(pick(hold, HOLD_COLUMNS))
        .$if(store.engine === 'postgres', (insert) => insert.returning('id')),
    ),
    deleteHold: precompile(store, ({ id }: { id: number }) => db.deleteFrom('key_holds').where('id', '=', id)),
    release: precompile(store, releasing),
    releaseIfUnchanged: precompile(store, (release: Release & Pick<KeyRow, 'version' | 'revision'>) =>
      releasing(release).where('version', '=', release.version).where('revision', '=', release.revision),
    ),
    readCounters: precompile(store, ({ keyId }: { keyId: string }) =>
      db
        .selectFrom('llm_api_keys')
        .select([...KEY_COUNTERS, 'revision'])
        .where('id', '=', keyId),
    ),
    insertEntry: precompile(store, (entry: LedgerEntry) =>
      db.insertInto('key_usage_logs').values(pick(entry, ENTRY_COLUMNS)),
    ),
    addToKeyDay: addingUp(store, KEY_DAYS),
    addToPoolDay: addingUp(store, POOL_DAYS),
    addToMemberDay: addingUp(store, MEMBER_DAYS),
  };
}

function ifPeriod(column: 'usage_day' | 'usage_month', period: string, amount: number): ReturnType<typeof sql> {
  return sql`case when ${sql.ref(column)} = ${period} then cast(${amount} as bigint) else 0 end`;
}

/** What the statement `release` makes of a key whose counters are in the hold's day. */
export function released(key: KeyRow, { heldTokens, heldCost, tokens, cost }: Release): KeyRow {
  const row = { ...key };
  row.held_tokens -= heldTokens;
  row.held_cost -= heldCost;
  row.current_daily_usage_tokens += tokens;
  row.current_monthly_usage_tokens += tokens;
  row.current_monthly_cost += cost;
  row.total_usage_tokens += tokens;
  row.version += 1;
  return row;
}
