import { inject, onTestFinished } from 'vitest';
import { openTestPool, type TestPool, type TestPoolOptions } from './pool.js';
import { dropDatabase, newDatabase } from './servers.js';

/** A database on the server of the `postgres` project, dropped when the running test ends. */
export async function useDatabase(state: 'migrated' | 'empty' = 'migrated'): Promise<string> {
  const { serverUrl, migratedUrl } = inject('postgres');
  const url = await newDatabase(serverUrl, state === 'migrated' ? migratedUrl : undefined);
  onTestFinished(() => dropDatabase(url));
  return url;
}

/** A pool on the running project's engine, which is closed when the running test ends. */
export async function usePool(options: TestPoolOptions = {}): Promise<TestPool> {
  const isChosen = options.env && 'KEYPOOL_DATABASE_URL' in options.env;
  const database = inject('postgres') && !isChosen ? { KEYPOOL_DATABASE_URL: await useDatabase() } : {};
  const pool = await openTestPool({ ...options, env: { ...database, ...options.env } });
  onTestFinished(() => pool.close());
  return pool;
}

/** For tests that look into the database's files. */
export function useSqlitePool(): Promise<TestPool> {
  return usePool({ env: { KEYPOOL_DATABASE_URL: undefined } });
}
