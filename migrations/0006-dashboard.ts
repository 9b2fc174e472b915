import { type Kysely, sql } from 'kysely';
import { notNull } from './columns.js';

/** Sign-ins, the ledger's roll-up for the whole pool, and the indexes that keep pages quick. */
export async function createDashboard(db: Kysely<unknown>): Promise<void> {
  const { schema } = db;

  await schema
    .createTable('sign_ins')
    .addColumn('hash', 'text', (column) => column.primaryKey())
    .addColumn('kind', 'text', notNull)
    .addColumn('user_id', 'text', notNull)
    .addColumn('user_name', 'text')
    .addColumn('locale', 'text')
    .addColumn('moderator_seen_at', 'bigint')
    .addColumn('expires_at', 'bigint', notNull)
    .execute();

  await schema
    .createTable('pool_usage_days')
    .addColumn('day', 'text', notNull)
    .addColumn('model', 'text', notNull)
    .addColumn('provider', 'text', notNull)
    .addColumn('calls', 'bigint', notNull)
    .addColumn('errors', 'bigint', notNull)
    .addColumn('failovers', 'bigint', notNull)
    .addColumn('total_tokens', 'bigint', notNull)
    .addColumn('unpriced_tokens', 'bigint', notNull)
    .addColumn('cost', 'bigint', notNull)
    .addPrimaryKeyConstraint('pool_usage_days_key', ['day', 'model', 'provider'])
    .execute();
  await fillPoolDays(db);

  await schema.createIndex('keys_by_age').on('llm_api_keys').columns(['added_at', 'id', 'status']).execute();
  for (const column of ['actor_id', 'subject_id', 'type']) {
    await schema.createIndex(`events_by_${column}`).on('audit_events').columns([column, 'id']).execute();
  }
}

/** Sums the calls that were made before the roll-up existed. */
export async function fillPoolDays(db: Kysely<unknown>): Promise<void> {
  await sql`
    insert into pool_usage_days (day, model, provider, calls, errors, failovers, total_tokens, unpriced_tokens, cost)
    select day, model, provider, count(*),
      count(*) filter (where outcome not in ('answered', 'caller_left')),
      count(*) filter (where attempt > 1),
      sum(total_tokens), sum(case when cost is null then total_tokens else 0 end), coalesce(sum(cost), 0)
    from (
      select day, model, provider, outcome, total_tokens, cost,
        row_number() over (partition by request_id order by id) as attempt
      from key_usage_logs
    ) as calls
    group by day, model, provider`.execute(db);
}
