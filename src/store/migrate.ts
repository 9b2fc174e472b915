import { Migrator, sql } from 'kysely';
import type { Engine } from '../../migrations/columns.js';
import { migrationsFor } from '../../migrations/index.js';
import { SetupError } from '../common/errors.js';
import type { Db } from './store.js';

export async function hasTable(db: Db, name: string): Promise<boolean> {
  const tables = await db.introspection.getTables({ withInternalKyselyTables: true });
  return tables.some((table) => table.name === name);
}

export async function appliedMigrations(db: Db): Promise<string[]> {
  if (!(await hasTable(db, 'kysely_migration'))) return [];
  const { rows } = await sql<{ name: string }>`select name from kysely_migration order by name`.execute(db);
  return rows.map((row) => row.name);
}

export function refuseNewer(applied: string[], engine: Engine, subject = 'The database'): void {
  const known = migrationsFor(engine);
  if (applied.every((name) => name in known)) return;
  throw new SetupError(`${subject} was written by a newer Keypool and was left untouched; upgrade Keypool.`);
}

export async function migrate(db: Db, engine: Engine): Promise<void> {
  const migrations = migrationsFor(engine);
  const applied = await appliedMigrations(db);
  refuseNewer(applied, engine);
  if (applied.length === Object.keys(migrations).length) return;
  const { error } = await new Migrator({ db, provider: { getMigrations: async () => migrations } }).migrateToLatest();
  if (error) throw error;
}
