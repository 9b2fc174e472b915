import type Database from 'better-sqlite3';
import {
  CompiledQuery,
  type DatabaseConnection,
  type Dialect,
  Kysely,
  SqliteAdapter,
  type SqliteDatabase,
  SqliteDriver,
  SqliteIntrospector,
  SqliteQueryCompiler,
  type SqliteStatement,
} from 'kysely';
import type { Db, Statement, Store } from './store.js';

const KEPT_STATEMENTS = 200;
const BEGIN_IMMEDIATE = CompiledQuery.raw('begin immediate');

class TransactionDriver extends SqliteDriver {
  private readonly database: Database.Database;

  constructor(database: Database.Database) {
    super({ database: keepingStatements(database) });
    this.database = database;
  }

  /** Takes the write lock at once. A transaction that read first could not get it after another process wrote. */
  override async beginTransaction(connection: DatabaseConnection): Promise<void> {
    await connection.executeQuery(BEGIN_IMMEDIATE);
  }

  /** SQLite rolls back by itself on some errors, such as a full disk. A second rollback would fail and hide that cause. */
  override async rollbackTransaction(connection: DatabaseConnection): Promise<void> {
    if (this.database.inTransaction) await super.rollbackTransaction(connection);
  }
}

/** Makes migrations all or nothing, and lets the write lock keep two starting processes apart. */
class TransactionalAdapter extends SqliteAdapter {
  override get supportsTransactionalDdl(): boolean {
    return true;
  }
}

/** Kysely prepares a statement for every query, which costs more than running it. */
function keepingStatements(database: Database.Database): SqliteDatabase {
  const statements = new Map<string, SqliteStatement>();
  return {
    get inTransaction(): boolean {
      return database.inTransaction;
    },
    close: () => database.close(),
    prepare(sql: string): SqliteStatement {
      const kept = statements.get(sql);
      if (kept) return kept;
      if (statements.size >= KEPT_STATEMENTS) statements.clear();
      const statement = database.prepare(sql);
      statements.set(sql, statement);
      return statement;
    },
  };
}

/** better-sqlite3 takes longer to make a wide row's object than SQLite takes to update the row. */
function rowMaker<Row>(columns: string[]): (values: unknown[]) => Row {
  // V8 gives a parsed object a fixed layout, which copies of it keep.
  const blank = JSON.parse(JSON.stringify(Object.fromEntries(columns.map((name) => [name, null]))));
  return (values) => {
    const row = { ...blank };
    let index = 0;
    for (const name of columns) row[name] = values[index++];
    return row;
  };
}

/** There is one connection, and the caller has it, so a statement need not queue for it through Kysely. */
export function prepareDirectly<Row>(
  database: Database.Database,
  { sql }: CompiledQuery<Row>,
): Statement<unknown[], Row> {
  const statement = database.prepare<unknown[], unknown[]>(sql);
  if (statement.reader) {
    const rowOf = rowMaker<Row>(statement.columns().map(({ name }) => name));
    statement.raw();
    return (_, parameters) => ({ rows: statement.all(...parameters).map(rowOf), changes: 0, insertId: undefined });
  }
  return (_, parameters) => {
    const { changes, lastInsertRowid } = statement.run(...parameters);
    return { rows: [], changes, insertId: Number(lastInsertRowid) };
  };
}

export function sqliteDialect(database: Database.Database, driver = new TransactionDriver(database)): Dialect {
  return {
    createAdapter: () => new TransactionalAdapter(),
    createDriver: () => driver,
    createIntrospector: (db) => new SqliteIntrospector(db),
    createQueryCompiler: () => new SqliteQueryCompiler(),
  };
}

/**
 * Kysely on a connection, and transactions that take turns with its queries. Kysely's own build a new instance of it
 * each time, which costs more than a hold's statements. `afterCommit` runs before the next turn begins.
 */
export function openKysely(database: Database.Database, afterCommit: () => void): Pick<Store, 'db' | 'transact'> {
  const driver = new TransactionDriver(database);
  const db: Db = new Kysely({ dialect: sqliteDialect(database, driver) });
  const inTurn: Db = new Kysely({ dialect: sqliteDialect(database) });
  const [begin, commit] = [database.prepare('begin immediate'), database.prepare('commit')];
  return {
    db,
    async transact(write) {
      await driver.acquireConnection();
      try {
        begin.run();
        const result = await write(inTurn);
        commit.run();
        afterCommit();
        return result;
      } catch (error) {
        if (database.inTransaction) database.exec('rollback');
        throw error;
      } finally {
        await driver.releaseConnection();
      }
    },
  };
}
