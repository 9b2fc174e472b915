import { type Kysely, sql } from 'kysely';
import { notNull } from './columns.js';

/** The programs that call the HTTP API. */
export async function createClients(db: Kysely<unknown>): Promise<void> {
  await db.schema
    .createTable('clients')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('name', 'text', notNull)
    .addColumn('claimed_name', 'text', (column) => column.unique())
    .addColumn('secret_hash', 'text', notNull)
    .addColumn('rpm_limit', 'integer')
    .addColumn('tpm_limit', 'integer')
    .addColumn('models', 'text')
    .addColumn('created_at', 'bigint', notNull)
    .addColumn('expires_at', 'bigint')
    .addColumn('revoked_at', 'bigint')
    .addColumn('last_seen_at', 'bigint')
    .addColumn('revision', 'bigint', notNull)
    .execute();
  await db.schema.createIndex('clients_by_revision').on('clients').column('revision').execute();

  await db.schema.createTable('client_revision').addColumn('revision', 'bigint', notNull).execute();
  await sql`insert into client_revision (revision) values (0)`.execute(db);
}
