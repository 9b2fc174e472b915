import { existsSync } from 'node:fs';
import type { Config } from '../config/types.js';
import { databaseFile, openSqliteStore } from './sqlite.js';
import type { Store } from './store.js';

type Location = Pick<Config, 'databaseUrl' | 'dataDir'>;

/** False where opening it would make a new file. */
export function storeExists({ databaseUrl, dataDir }: Location): boolean {
  return databaseUrl !== undefined || existsSync(databaseFile(dataDir));
}

/** PostgreSQL where it is configured, and only then is its driver loaded. Otherwise SQLite. */
export async function openStore({ databaseUrl, dataDir }: Location): Promise<Store> {
  if (databaseUrl === undefined) return openSqliteStore(databaseFile(dataDir));
  return (await import('./postgres.js')).openPostgresStore(databaseUrl);
}

export async function withStore<Result>(location: Location, work: (store: Store) => Promise<Result>): Promise<Result> {
  const store = await openStore(location);
  try {
    return await work(store);
  } finally {
    await store.close();
  }
}
