import type { Kysely } from 'kysely';
import { notNull } from './columns.js';

/** The hour and day windows of rate-limit rules. */
export async function createRuleWindows({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .createTable('rule_windows')
    .addColumn('counter', 'text', (column) => column.primaryKey())
    .addColumn('tokens', 'bigint', notNull)
    .addColumn('ends_at', 'bigint', notNull)
    .execute();
  await schema.createIndex('windows_by_end').on('rule_windows').column('ends_at').execute();
}
