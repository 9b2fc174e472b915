import { type Kysely, sql } from 'kysely';
import { type Engine, notNull, startsAtZero, withSerialId } from './columns.js';

/** Keys, their holds and ledger, donation links and the audit outbox. Times are epoch milliseconds, costs nanodollars. */
export async function createPool(db: Kysely<{ key_revision: { revision: number } }>, engine: Engine): Promise<void> {
  const { schema } = db;

  await schema
    .createTable('settings')
    .addColumn('name', 'text', (column) => column.primaryKey())
    .addColumn('value', 'text', notNull)
    .execute();

  await schema.createTable('key_revision').addColumn('revision', 'bigint', notNull).execute();
  await db.insertInto('key_revision').values({ revision: 0 }).execute();

  await schema
    .createTable('donation_links')
    .addColumn('hash', 'text', (column) => column.primaryKey())
    .addColumn('donor_id', 'text', notNull)
    .addColumn('donor_name', 'text')
    .addColumn('expires_at', 'bigint', notNull)
    .addColumn('spent_at', 'bigint')
    .execute();

  await schema
    .createTable('llm_api_keys')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('owner_discord_id', 'text', notNull)
    .addColumn('owner_name', 'text')
    .addColumn('provider', 'text', notNull)
    .addColumn('sealed_key', 'text')
    .addColumn('fingerprint', 'text', (column) => column.unique())
    .addColumn('hint', 'text', notNull)
    .addColumn('status', 'text', notNull)
    .addColumn('fault', 'text')
    .addColumn('fault_reason', 'text')
    .addColumn('trial_at', 'bigint')
    .addColumn('failed_trials', 'integer', startsAtZero)
    .addColumn('paused_by_donor', 'integer', startsAtZero)
    .addColumn('paused_by_moderator', 'integer', startsAtZero)
    .addColumn('donor_limits', 'text', notNull)
    .addColumn('moderator_limits', 'text', notNull)
    .addColumn('daily_limit_tokens', 'bigint', notNull)
    .addColumn('monthly_limit_tokens', 'bigint', notNull)
    .addColumn('monthly_limit_cost', 'bigint')
    .addColumn('cost_floor', 'bigint', startsAtZero)
    .addColumn('rpm_limit', 'integer')
    .addColumn('tpm_limit', 'integer')
    .addColumn('models', 'text')
    .addColumn('usage_day', 'text', notNull)
    .addColumn('usage_month', 'text', notNull)
    .addColumn('current_daily_usage_tokens', 'bigint', startsAtZero)
    .addColumn('current_monthly_usage_tokens', 'bigint', startsAtZero)
    .addColumn('current_monthly_cost', 'bigint', startsAtZero)
    .addColumn('total_usage_tokens', 'bigint', startsAtZero)
    .addColumn('held_tokens', 'bigint', startsAtZero)
    .addColumn('held_cost', 'bigint', startsAtZero)
    .addColumn('added_at', 'bigint', notNull)
    .addColumn('consented_at', 'bigint')
    .addColumn('last_used_at', 'bigint')
    .addColumn('revision', 'bigint', notNull)
    .addColumn('version', 'bigint', startsAtZero)
    .execute();
  await schema.createIndex('keys_by_owner').on('llm_api_keys').column('owner_discord_id').execute();
  await schema.createIndex('keys_by_revision').on('llm_api_keys').column('revision').execute();

  await withSerialId(schema.createTable('key_holds'), engine)
    .addColumn('key_id', 'text', notNull)
    .addColumn('request_id', 'text', notNull)
    .addColumn('caller_kind', 'text', notNull)
    .addColumn('caller_id', 'text', notNull)
    .addColumn('model', 'text', notNull)
    .addColumn('provider', 'text', notNull)
    .addColumn('provider_model', 'text', notNull)
    .addColumn('day', 'text', notNull)
    .addColumn('prompt_tokens', 'bigint', notNull)
    .addColumn('completion_tokens', 'bigint', notNull)
    .addColumn('cost', 'bigint')
    .addColumn('process', 'text', notNull)
    .addColumn('started_at', 'bigint', notNull)
    .addColumn('expires_at', 'bigint', notNull)
    .execute();

  await withSerialId(schema.createTable('key_usage_logs'), engine)
    .addColumn('key_id', 'text', notNull)
    .addColumn('request_id', 'text', notNull)
    .addColumn('caller_kind', 'text', notNull)
    .addColumn('caller_id', 'text', notNull)
    .addColumn('model', 'text', notNull)
    .addColumn('provider', 'text', notNull)
    .addColumn('provider_model', 'text', notNull)
    .addColumn('day', 'text', notNull)
    .addColumn('outcome', 'text', notNull)
    .addColumn('prompt_tokens', 'bigint', notNull)
    .addColumn('completion_tokens', 'bigint', notNull)
    .addColumn('total_tokens', 'bigint', notNull)
    .addColumn('cache_read_tokens', 'bigint', notNull)
    .addColumn('cache_write_tokens', 'bigint', notNull)
    .addColumn('reasoning_tokens', 'bigint', notNull)
    .addColumn('estimated', 'integer', notNull)
    .addColumn('cost', 'bigint')
    .addColumn('started_at', 'bigint', notNull)
    .addColumn('duration_ms', 'bigint', notNull)
    .addColumn('posted', 'integer', startsAtZero)
    .execute();
  await schema.createIndex('usage_by_key').on('key_usage_logs').columns(['key_id', 'id']).execute();

  await schema
    .createTable('key_usage_days')
    .addColumn('key_id', 'text', notNull)
    .addColumn('day', 'text', notNull)
    .addColumn('model', 'text', notNull)
    .addColumn('calls', 'bigint', notNull)
    .addColumn('answers', 'bigint', notNull)
    .addColumn('total_tokens', 'bigint', notNull)
    .addColumn('cost', 'bigint', notNull)
    .addColumn('unpriced_tokens', 'bigint', notNull)
    .addPrimaryKeyConstraint('key_usage_days_key', ['key_id', 'day', 'model'])
    .execute();
  await schema.createIndex('usage_days_by_day').on('key_usage_days').column('day').execute();

  await withSerialId(schema.createTable('audit_events'), engine)
    .addColumn('at', 'bigint', notNull)
    .addColumn('type', 'text', notNull)
    .addColumn('actor_id', 'text')
    .addColumn('via', 'text', notNull)
    .addColumn('key_id', 'text')
    .addColumn('subject_id', 'text')
    .addColumn('details', 'text', notNull)
    .addColumn('posted', 'integer', startsAtZero)
    .execute();

  // Flags rather than a cursor: on PostgreSQL, rows do not commit in the order of their ids.
  for (const table of ['key_usage_logs', 'audit_events']) {
    await schema.createIndex(`${table}_to_post`).on(table).column('id').where(sql.ref('posted'), '=', 0).execute();
  }
}
