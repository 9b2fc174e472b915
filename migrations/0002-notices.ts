import { type Kysely, sql } from 'kysely';
import { type Engine, notNull, startsAtZero, withSerialId } from './columns.js';

/** The outbox of direct messages to donors, and what each donor prefers. */
export async function createNotices({ schema }: Kysely<unknown>, engine: Engine): Promise<void> {
  await withSerialId(schema.createTable('donor_notices'), engine)
    .addColumn('occasion', 'text', (column) => column.notNull().unique())
    .addColumn('donor_id', 'text', notNull)
    .addColumn('details', 'text', notNull)
    .addColumn('due_at', 'bigint', notNull)
    .addColumn('expires_at', 'bigint', notNull)
    .addColumn('attempts', 'integer', startsAtZero)
    .addColumn('outcome', 'text')
    .execute();
  await schema
    .createIndex('notices_to_send')
    .on('donor_notices')
    .column('id')
    .where(sql.ref('outcome'), 'is', null)
    .execute();

  await schema
    .createTable('receipt_months')
    .addColumn('month', 'text', (column) => column.primaryKey())
    .execute();

  await schema
    .createTable('donor_preferences')
    .addColumn('donor_id', 'text', (column) => column.primaryKey())
    .addColumn('notices', 'integer', (column) => column.notNull().defaultTo(1))
    .addColumn('locale', 'text')
    .execute();
}
