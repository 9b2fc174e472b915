import { DOLLAR } from '../../common/money.js';
import { pick } from '../../store/precompile.js';
import type { Db } from '../../store/store.js';
import type { LedgerRow } from '../../store/tables.js';
import { readLedger } from './key-report.js';

const CALL_FIELDS = [
  ...(['model', 'provider', 'provider_model', 'outcome', 'duration_ms', 'prompt_tokens', 'completion_tokens'] as const),
  ...(['total_tokens', 'cache_read_tokens', 'cache_write_tokens', 'reasoning_tokens'] as const),
];

export const ENTRY_FIELDS = [
  ...(['id', 'started_at', 'request_id', 'key_id', 'donor_id', 'donor_name'] as const),
  ...(['caller_kind', 'caller_id', 'caller_name'] as const),
  ...CALL_FIELDS,
  ...(['estimated', 'cost_usd'] as const),
];

/** A ledger row for the operator, with who gave and who asked. */
export type Entry = Record<(typeof ENTRY_FIELDS)[number], string | number | boolean | null> & {
  cost_usd: number | null;
};

async function entriesOf(db: Db, rows: LedgerRow[]): Promise<Entry[]> {
  const keyIds = [...new Set(rows.map((row) => row.key_id))];
  const callerIds = [...new Set(rows.map((row) => row.caller_id))];
  const keys = db.selectFrom('llm_api_keys').select(['id', 'owner_discord_id', 'owner_name']).where('id', 'in', keyIds);
  const donors = new Map((await keys.execute()).map((key) => [key.id, key]));

  async function namesIn(table: 'members' | 'clients'): Promise<Map<string, string | null>> {
    const callers = await db.selectFrom(table).select(['id', 'name']).where('id', 'in', callerIds).execute();
    return new Map(callers.map(({ id, name }) => [id, name]));
  }
  const names = { member: await namesIn('members'), client: await namesIn('clients'), operator: undefined };

  return rows.map((row) => ({
    id: row.id,
    started_at: new Date(row.started_at).toISOString(),
    request_id: row.request_id,
    key_id: row.key_id,
    donor_id: donors.get(row.key_id)?.owner_discord_id ?? null,
    donor_name: donors.get(row.key_id)?.owner_name ?? null,
    caller_kind: row.caller_kind,
    caller_id: row.caller_id,
    caller_name: names[row.caller_kind]?.get(row.caller_id) ?? null,
    ...pick(row, CALL_FIELDS),
    estimated: row.estimated === 1,
    cost_usd: row.cost === null ? null : row.cost / DOLLAR,
  }));
}

/** The calls that began in a span of time, in pieces that are never empty. */
export async function* readEntries(db: Db, span: { from: number; before: number }): AsyncGenerator<Entry[]> {
  for await (const piece of readLedger(db)) {
    const rows = piece.filter((row) => row.started_at >= span.from && row.started_at < span.before);
    if (rows.length > 0) yield await entriesOf(db, rows);
  }
}
