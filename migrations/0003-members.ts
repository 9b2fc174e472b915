import { type Kysely, sql } from 'kysely';
import { notNull, startsAtZero } from './columns.js';

/** Members' allowances and conversations, thanks to donors, and ways into the audit log. */
export async function createMembers({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .createTable('members')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('name', 'text')
    .addColumn('daily_override', 'text')
    .addColumn('blocked', 'integer', startsAtZero)
    .addColumn('rate_clear_at', 'bigint', startsAtZero)
    .execute();

  await schema
    .createTable('member_usage_days')
    .addColumn('day', 'text', notNull)
    .addColumn('member_id', 'text', notNull)
    .addColumn('requests', 'bigint', notNull)
    .addColumn('total_tokens', 'bigint', notNull)
    .addPrimaryKeyConstraint('member_usage_days_key', ['day', 'member_id'])
    .execute();

  await schema
    .createTable('turns')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('parent_id', 'text')
    .addColumn('member_id', 'text', notNull)
    .addColumn('channel_id', 'text')
    .addColumn('private', 'integer', notNull)
    .addColumn('created_at', 'bigint', notNull)
    .addColumn('sealed', 'text', notNull)
    .execute();
  await schema.createIndex('turns_by_member').on('turns').column('member_id').execute();
  await schema.createIndex('turns_by_age').on('turns').column('created_at').execute();

  await schema
    .createTable('turn_messages')
    .addColumn('message_id', 'text', (column) => column.primaryKey())
    .addColumn('turn_id', 'text', (column) => column.notNull().references('turns.id').onDelete('cascade'))
    .execute();
  await schema.createIndex('messages_by_turn').on('turn_messages').column('turn_id').execute();

  await schema.alterTable('donor_preferences').addColumn('anonymous', 'integer', startsAtZero).execute();
  await schema.alterTable('donor_preferences').addColumn('granted_role', 'text').execute();

  await schema
    .createIndex('usage_by_member')
    .on('key_usage_logs')
    .columns(['caller_id', 'id'])
    .where(sql.ref('caller_kind'), '=', 'member')
    .execute();
  await schema.createIndex('events_by_key').on('audit_events').columns(['key_id', 'id']).execute();
}
