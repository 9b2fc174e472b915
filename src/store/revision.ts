import type { Db } from './store.js';

/**
 * Other writers that take one wait until this transaction ends. So revisions commit in order, and asking for those
 * above the last one seen misses nothing.
 */
export async function nextRevision(db: Db, counter: 'key_revision' | 'client_revision'): Promise<number> {
  const { revision } = await db
    .updateTable(counter)
    .set((eb) => ({ revision: eb('revision', '+', 1) }))
    .returning('revision')
    .executeTakeFirstOrThrow();
  return revision;
}
