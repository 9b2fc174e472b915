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

/** Adds a database on the running project's engine, unless the options choose one. */
export async function onProjectEngine(options: TestPoolOptions = {}): Promise<TestPoolOptions> {
  if (!inject('postgres') || 'KEYPOOL_DATABASE_URL' in (options.env ?? {})) return options;
  return { ...options, env: { ...options.env, KEYPOOL_DATABASE_URL: await useDatabase() } };
}

/** A pool that is closed when the running test ends. */
export async function usePool(options?: TestPoolOptions): Promise<TestPool> {
  const pool = await openTestPool(await onProjectEngine(options));
  onTestFinished(() => pool.close());
  return pool;
}

/** For tests that look into the database's files. */
export function useSqlitePool(): Promise<TestPool> {
  return usePool({ env: { KEYPOOL_DATABASE_URL: undefined } });
}
