import type { TestProject } from 'vitest/node';
import { openPostgresStore } from '../../src/store/postgres.js';
import { newDatabase, startPostgres } from './servers.js';

declare module 'vitest' {
  interface ProvidedContext {
    postgres: { serverUrl: string; migratedUrl: string } | undefined;
  }
}

/** One server for the whole run, with a migrated database for tests to copy. */
export default async function setUp(project: TestProject) {
  const server = await startPostgres();
  try {
    const migratedUrl = await newDatabase(server.url);
    const store = openPostgresStore(migratedUrl);
    await store.migrate().finally(() => store.close());
    project.provide('postgres', { serverUrl: server.url, migratedUrl });
  } catch (error) {
    await server.remove();
    throw error;
  }
  return server.remove;
}
