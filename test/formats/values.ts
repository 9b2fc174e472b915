import { sql } from 'kysely';
import { openStore } from '../../src/store/open.js';
import type { Db } from '../../src/store/store.js';

export type Values = Record<string, Record<string, unknown>[]>;

const sortKey = (row: object) => JSON.stringify(Object.entries(row).sort());

/** Every stored value by table, in an order that is the same on both engines. */
export async function valuesOf(db: Db): Promise<Values> {
  const values: Values = {};
  for (const name of (await db.introspection.getTables()).map((table) => table.name).sort()) {
    const { rows } = await sql<Record<string, unknown>>`select * from ${sql.table(name)}`.execute(db);
    const keyed = rows.map((row) => ({ row, key: sortKey(row) }));
    values[name] = keyed.sort((one, other) => (one.key < other.key ? -1 : 1)).map(({ row }) => row);
  }
  return values;
}

export async function valuesAt(dataDir: string, databaseUrl?: string): Promise<Values> {
  const store = await openStore({ dataDir, databaseUrl });
  return valuesOf(store.db).finally(() => store.close());
}
