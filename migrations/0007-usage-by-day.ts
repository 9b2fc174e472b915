import type { Kysely } from 'kysely';

/** Every call looks up its key's row of today. In this index those stand together, however long the history is. */
export async function indexUsageByDay({ schema }: Kysely<unknown>): Promise<void> {
  await schema.dropIndex('usage_days_by_day').execute();
  await schema
    .createIndex('usage_days_by_day')
    .unique()
    .on('key_usage_days')
    .columns(['day', 'key_id', 'model'])
    .execute();
}
