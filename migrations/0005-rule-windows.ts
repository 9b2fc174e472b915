import type { Kysely } from 'kysely';

export async function createRuleWindows(_db: Kysely<unknown>): Promise<void> {}
