// Writes a database of today's format, and what it holds. Usage: npx tsx test/formats/make.ts [--force]
// Each is named after its last migration. One that has been released is never made again.
import { rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { migrationsFor } from '../../migrations/index.js';
import { backUp } from '../../src/store/backup/backup.js';
import { withSqlite } from '../../src/store/backup/schema.js';
import { openTestPool } from '../support/pool.js';
import { FILL_OPTIONS, fillEveryTable } from './fill.js';
import { valuesOf } from './values.js';

const base = fileURLToPath(new URL(Object.keys(migrationsFor('sqlite')).at(-1) ?? '', import.meta.url));
const pool = await openTestPool(FILL_OPTIONS);
try {
  const { secrets, finish } = await fillEveryTable(pool);
  // The hold would otherwise name the machine that made it.
  await pool.core.store.transact((db) => db.updateTable('key_holds').set({ process: 'elsewhere 1 1' }).execute());
  const now = new Date(pool.core.clock()).toISOString();
  const force = process.argv.includes('--force');
  await backUp({ place: pool.core.config, file: `${base}.db`, force }).finally(finish);

  const tables = await withSqlite(`${base}.db`, valuesOf);
  const empty = Object.keys(tables).filter((name) => tables[name]?.length === 0);
  if (empty.length > 0) {
    rmSync(`${base}.db`);
    throw new Error(`test/formats/fill.ts leaves these tables empty: ${empty.join(', ')}.`);
  }
  writeFileSync(`${base}.json`, `${JSON.stringify({ now, ...secrets, tables }, null, 2)}\n`);
  console.log(`Wrote ${base}.db and ${base}.json.`);
} finally {
  await pool.close();
}
