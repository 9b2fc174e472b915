import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import Database from 'better-sqlite3';
import { sql } from 'kysely';
import { SetupError } from '../../common/errors.js';
import type { Config } from '../../config/types.js';
import { openStore, storeExists } from '../open.js';
import { databaseFile } from '../sqlite.js';
import type { Db } from '../store.js';
import { addChecksum } from './checksum.js';
import { allowPauses, copyFromPostgres } from './copy.js';
import { publish, SIDE_FILES, withDraft } from './drafts.js';
import { createSchema, formatOf, tablesOf, withSqlite } from './schema.js';
import { type Contents, verify } from './verify.js';

export type Place = Pick<Config, 'databaseUrl' | 'dataDir'>;

/** Follows links, also where the file itself does not exist yet. */
export function realPathOf(file: string): string {
  if (existsSync(file)) return realpathSync(file);
  return existsSync(dirname(file)) ? join(realpathSync(dirname(file)), basename(file)) : file;
}

export async function requireFormat(db: Db): Promise<string> {
  const format = await formatOf(db);
  if (format === undefined) throw new SetupError('The database holds no pool yet; "keypool start" makes one.');
  return format;
}

export function requireStore(place: Place): void {
  if (!storeExists(place)) throw new SetupError(`There is no database in ${place.dataDir}; check KEYPOOL_DATA_DIR.`);
}

/** Reads one snapshot and writes new pages, so nothing that was deleted comes along. */
function draftFromSqlite(live: string, draft: string): Promise<void> {
  return withSqlite(live, async (db) => {
    await requireFormat(db);
    await sql`vacuum into ${draft}`.execute(db);
  });
}

function draftFromPostgres(postgres: Db, draft: string): Promise<void> {
  const oneSnapshot = postgres.transaction().setIsolationLevel('repeatable read').setAccessMode('read only');
  return oneSnapshot.execute(async (snapshot) => {
    await allowPauses(snapshot);
    const format = await requireFormat(snapshot);
    const tables = await tablesOf(format);
    await withSqlite(draft, async (db) => {
      await createSchema(db, format);
      await db.transaction().execute((copy) => copyFromPostgres(snapshot, copy, tables));
    });
  });
}

function writeBackup(file: string, replace: boolean, fill: (draft: string) => Promise<void>): Promise<Contents> {
  return withDraft(dirname(file), async (draft) => {
    await fill(draft);
    await addChecksum(draft);
    const contents = await verify(draft, 'The copy of the database');
    await publish(draft, file, { replace });
    return contents;
  });
}

export function backUpPostgres(postgres: Db, file: string, replace = false): Promise<Contents> {
  return writeBackup(file, replace, (draft) => draftFromPostgres(postgres, draft));
}

function checkDestination({ dataDir }: Place, file: string, force: boolean): void {
  const [target, live] = [realPathOf(file), realPathOf(databaseFile(dataDir))];
  const isMasterKey = target.startsWith(realPathOf(join(dataDir, 'master.key')));
  if (isMasterKey || ['', ...SIDE_FILES].some((suffix) => target === live + suffix)) {
    throw new Error(`${file} belongs to the live database; give the backup another name.`);
  }
  if (!existsSync(dirname(file))) throw new Error(`The folder ${dirname(file)} does not exist.`);
  if (!existsSync(file)) return;
  if (!statSync(file).isFile()) throw new Error(`${file} is not a plain file; give the backup a file's name.`);
  if (!force) throw new Error(`${file} exists already; give another name, or add --force to replace it.`);
  if (SIDE_FILES.some((suffix) => existsSync(target + suffix))) {
    throw new Error(`${file} is a database that is open or was not closed; give the backup another name.`);
  }
}

/** Copies the database as it is at one moment. It is not migrated, so a backup can precede an upgrade. */
export async function backUp({
  place,
  file,
  force,
}: {
  place: Place;
  file: string;
  force: boolean;
}): Promise<Contents> {
  requireStore(place);
  checkDestination(place, file, force);
  if (place.databaseUrl !== undefined) {
    const store = await openStore(place);
    return backUpPostgres(store.db, file, force).finally(() => store.close());
  }
  try {
    return await writeBackup(file, force, (draft) => draftFromSqlite(databaseFile(place.dataDir), draft));
  } catch (cause) {
    if (!(cause instanceof Database.SqliteError)) throw cause;
    throw new Error(`The database could not be copied (${cause.message}), so no backup was written.`, { cause });
  }
}
