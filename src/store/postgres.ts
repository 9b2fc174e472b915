import { type CompiledQuery, Kysely, PostgresDialect, type PostgresPool, type PostgresPoolClient, sql } from 'kysely';
import pg from 'pg';
import { messageOf } from '../common/errors.js';
import { createGroupCommit } from './group-commit.js';
import { migrate } from './migrate.js';
import { type Db, type Store, StoreUnavailable, WRITE_LOCK_ID } from './store.js';
import type { Tables } from './tables.js';

const PATIENCE_MS = 5000;
/** A server that says nothing for this long is taken to be gone. */
const SILENCE_MS = 60_000;
const WRITE_LOCK = sql`select pg_advisory_xact_lock(${sql.lit(WRITE_LOCK_ID)})`;
/** The classes of SQLSTATE that are about the server rather than the statement. */
const UNAVAILABLE = /^(08|25006|25P03|28|3D|40|53|55|57|58)/;

/** The driver gives counts and sums as text, in case they overflow a number. Ours cannot, so they are parsed. */
const types: pg.CustomTypesConfig = {
  getTypeParser: (id, format) =>
    id === pg.types.builtins.INT8 || id === pg.types.builtins.NUMERIC ? Number : pg.types.getTypeParser(id, format),
};

function unavailable(error: unknown): unknown {
  if (error instanceof pg.DatabaseError && !UNAVAILABLE.test(error.code ?? '')) return error;
  const reason = error instanceof AggregateError ? messageOf(error.errors[0]) : messageOf(error);
  return new StoreUnavailable(`PostgreSQL cannot be used: ${reason}.`, { cause: error });
}

/** PostgreSQL's text cannot hold a NUL, and refuses even to look for one. */
function storable(value: unknown): unknown {
  return typeof value === 'string' ? value.replaceAll('\0', '\uFFFD') : value;
}

/** Statement names by SQL text. The server plans a named statement only once for each connection. */
type StatementNames = Map<string, string>;

/** Reports an outage the same way for every query, and drops a connection whose state is no longer known. */
function guarded(client: pg.PoolClient, names: StatementNames): PostgresPoolClient {
  let loss: unknown;
  async function query(text: string, values: unknown[]): Promise<unknown> {
    // A rollback would wait out the same silence again.
    if (loss) throw loss;
    try {
      return await client.query({ name: names.get(text), text, values: values.map(storable) });
    } catch (error) {
      const failure = unavailable(error);
      if (!(error instanceof pg.DatabaseError) || error.severity === 'FATAL') loss = failure;
      throw failure;
    }
  }
  // Kysely's type has a second form for cursors, which nothing here uses.
  return {
    query: query as PostgresPoolClient['query'],
    release: (destroy) => client.release(destroy || loss !== undefined),
  };
}

function connect(connectionString: string, names: StatementNames): PostgresPool {
  const pool = new pg.Pool({
    connectionString,
    types,
    application_name: 'keypool',
    keepAlive: true,
    connectionTimeoutMillis: PATIENCE_MS,
    query_timeout: SILENCE_MS,
    lock_timeout: 2 * PATIENCE_MS,
    // An instance that freezes while it has the write lock must not stop the others.
    idle_in_transaction_session_timeout: PATIENCE_MS,
  });
  // A lost connection fails its next query. Without a listener it would end the process.
  const ignore = (): void => {};
  pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));
  return {
    connect: () =>
      pool.connect().then(
        (client) => guarded(client, names),
        (error: unknown) => Promise.reject(unavailable(error)),
      ),
    end: () => pool.end(),
  };
}

/**
 * While the vacuum waits for the table, as during a dump, every request waits behind it. So it gives up after a
 * second.
 */
async function rewriteKeys(connection: Db): Promise<void> {
  await sql`set lock_timeout = '1s'`.execute(connection);
  try {
    await sql`vacuum full llm_api_keys`.execute(connection);
  } finally {
    await sql`reset lock_timeout`.execute(connection);
  }
}

/** Transactions take turns under one lock, as they do on SQLite. Most holds and settlements need none: see `BulkLedger`. */
export function openPostgresStore(connectionString: string): Store {
  const names: StatementNames = new Map();
  const db = new Kysely<Tables>({ dialect: new PostgresDialect({ pool: connect(connectionString, names) }) });
  const transact: Store['transact'] = (write) =>
    db.transaction().execute(async (transaction) => {
      await WRITE_LOCK.execute(transaction);
      return write(transaction);
    });
  const groupCommit = createGroupCommit(transact);

  return {
    engine: 'postgres',
    db,
    transact,
    batch: groupCommit.batch,
    prepare<Row>(query: CompiledQuery<Row>) {
      if (!names.has(query.sql)) names.set(query.sql, `keypool_${names.size}`);
      return async (transaction: Db, parameters: unknown[]) => {
        const { rows, numAffectedRows = 0 } = await transaction.executeQuery<Row>({ ...query, parameters });
        return { rows, changes: Number(numAffectedRows), insertId: undefined };
      };
    },
    migrate: () => migrate(db, 'postgres'),
    scrubKeys: () => db.connection().execute(rewriteKeys),
    emptyLog: async () => {},
    async close(): Promise<void> {
      await groupCommit.drained();
      await db.destroy();
    },
  };
}
