import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'kysely';
import { precompile } from '../store/precompile.js';
import type { Store } from '../store/store.js';
import type { CallerKind, LedgerRow, Outcome } from '../store/tables.js';
import { type AuditEvent, eventOf } from './events.js';

export interface AuditedCall {
  id: number;
  at: number;
  keyId: string;
  callerKind: CallerKind;
  callerId: string;
  model: string;
  provider: string;
  outcome: Outcome;
  tokens: number;
  estimated: boolean;
}

export const AUDITED_COLUMNS = [
  ...(['id', 'started_at', 'key_id', 'caller_kind', 'caller_id'] as const),
  ...(['model', 'provider', 'outcome', 'total_tokens', 'estimated'] as const),
];

export function callOf(row: Pick<LedgerRow, (typeof AUDITED_COLUMNS)[number]>): AuditedCall {
  const {
    id,
    started_at: at,
    key_id: keyId,
    caller_kind: callerKind,
    caller_id: callerId,
    model,
    provider,
    outcome,
  } = row;
  return {
    id,
    at,
    keyId,
    callerKind,
    callerId,
    model,
    provider,
    outcome,
    tokens: row.total_tokens,
    estimated: row.estimated === 1,
  };
}

/** What still has to reach the audit channel, oldest first. Mark it only after the post has succeeded. */
export interface AuditOutbox {
  events(limit: number): Promise<AuditEvent[]>;
  calls(limit: number): Promise<AuditedCall[]>;
  markEventsPosted(ids: number[]): Promise<void>;
  markCallsPosted(ids: number[]): Promise<void>;
}

/** Written out rather than bound, so that the partial indexes apply. */
const NOT_POSTED = sql<boolean>`posted = 0`;
/** A busy pool's digest covers thousands of calls. They are handled in slices, so far apart that a request meets few. */
const SLICE = 250;
const BETWEEN_SLICES_MS = 15;

export function createAuditOutbox(store: Store): AuditOutbox {
  const readCalls = precompile(store, ({ after, limit }: { after: number; limit: number }) =>
    store.db
      .selectFrom('key_usage_logs')
      .select(AUDITED_COLUMNS)
      .where(NOT_POSTED)
      .where('id', '>', after)
      .orderBy('id')
      .limit(limit),
  );

  async function markPosted(table: 'audit_events' | 'key_usage_logs', ids: number[]): Promise<void> {
    for (let start = 0; start < ids.length; start += SLICE) {
      if (start > 0) await sleep(BETWEEN_SLICES_MS);
      const some = ids.slice(start, start + SLICE);
      await store.batch((db) => db.updateTable(table).set({ posted: 1 }).where('id', 'in', some).execute());
    }
  }

  return {
    async events(limit: number): Promise<AuditEvent[]> {
      const rows = await store.db
        .selectFrom('audit_events')
        .selectAll()
        .where(NOT_POSTED)
        .orderBy('id')
        .limit(limit)
        .execute();
      return rows.map(eventOf);
    },
    async calls(limit: number): Promise<AuditedCall[]> {
      const calls: AuditedCall[] = [];
      for (; ; await sleep(BETWEEN_SLICES_MS)) {
        const slice = { after: calls.at(-1)?.id ?? 0, limit: Math.min(SLICE, limit - calls.length) };
        // With the connection in hand, so that on SQLite it reads nothing of a write that is under way.
        const { rows } = await store.db.connection().execute(async (db) => readCalls(db, slice));
        calls.push(...rows.map(callOf));
        if (rows.length < SLICE || calls.length >= limit) return calls;
      }
    },
    markEventsPosted: (ids) => markPosted('audit_events', ids),
    markCallsPosted: (ids) => markPosted('key_usage_logs', ids),
  };
}
