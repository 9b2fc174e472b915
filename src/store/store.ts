import type { CompiledQuery, Kysely } from 'kysely';
import type { Engine } from '../../migrations/columns.js';
import type { Tables } from './tables.js';

/** PostgreSQL's advisory lock under which transactions take turns. Any number will do, if every instance takes the same. */
export const WRITE_LOCK_ID = 7301;

/** The database, or a transaction on it. */
export type Db = Kysely<Tables>;

/** May be run more than once, so it must change nothing but the database. */
export type Write<Result> = (db: Db) => Promise<Result>;

export interface StatementResult<Row> {
  rows: Row[];
  /** How many rows it changed, unless it returns rows. */
  changes: number;
  /** The id of the row that it inserted. Only SQLite tells this unasked. */
  insertId: number | undefined;
}

/** A precompiled query. `db` is the transaction, or the reserved connection, that it runs in. */
export type Statement<Args, Row> = (db: Db, args: Args) => Promise<StatementResult<Row>> | StatementResult<Row>;

export interface Store {
  readonly engine: Engine;
  /** For reading. Never use it inside a write: SQLite has one connection, and the write holds it. */
  readonly db: Db;
  /**
   * Runs a write in a transaction of its own, and resolves once that is on disk. Transactions take turns, so one can rely
   * on what it has read. A key's counters are the exception: they stand still only after `lockKey`.
   */
  transact<Result>(write: Write<Result>): Promise<Result>;
  /** Like `transact`, but shares one commit with the other writes that arrive with it. */
  batch<Result>(write: Write<Result>): Promise<Result>;
  /** For `precompile`: the quickest way that the engine has to run one query again and again. */
  prepare<Row>(query: CompiledQuery<Row>): Statement<unknown[], Row>;
  /** Brings the schema up to date. */
  migrate(): Promise<void>;
  /** Removes what is left of overwritten keys from the database's files. */
  scrubKeys(): Promise<void>;
  /** Removes what is left of deleted rows from SQLite's WAL. PostgreSQL's log is beyond our reach. */
  emptyLog(): Promise<void>;
  close(): Promise<void>;
}

/**
 * The database is full, locked or unreachable. The write did not happen, unless only the reply to its commit, or its
 * flush to disk, failed.
 */
export class StoreUnavailable extends Error {
  override readonly name = 'StoreUnavailable';
}
