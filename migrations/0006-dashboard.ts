import type { Kysely } from 'kysely';
import { notNull } from './columns.js';

/** Sign-ins, and the ledger's roll-up for the whole pool. */
export async function createDashboard({ schema }: Kysely<unknown>): Promise<void> {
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
}
