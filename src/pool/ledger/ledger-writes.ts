import { Batcher } from '../../store/batcher.js';
import type { Db, Store } from '../../store/store.js';
import type { Tables } from '../../store/tables.js';
import { inMemberDayOrder, inPoolDayOrder } from './lock-order.js';
import { type LedgerStatements, MEMBER_DAYS, POOL_DAYS, type RollUp, type RollUpName } from './statements.js';

/** Adds a call to the roll-ups that all keys share, before the transaction ends. */
export type AddShares = (pool: Tables['pool_usage_days'], member: Tables['member_usage_days'] | undefined) => void;

export type LedgerWrite<Result> = (db: Db, addShares: AddShares) => Promise<Result>;

/** Runs a write on one key's ledger, in a transaction that it may share with others. */
export type LedgerWriter = <Result>(keyId: string, write: LedgerWrite<Result>) => Promise<Result>;

interface Job {
  keyId: string;
  write: LedgerWrite<unknown>;
}

/** On SQLite. If every request were in one commit, the processor would have nothing to do while the disk flushes it. */
const JOBS_PER_COMMIT = 48;

/** Joins the rows that belong to one row of a roll-up. Those must stand next to each other. */
function summed<Name extends RollUpName>({ groups, sums }: RollUp<Name>, rows: Tables[Name][]): Tables[Name][] {
  const totals: Tables[Name][] = [];
  for (const row of rows) {
    const total = totals.at(-1);
    if (!total || groups.some((name) => total[name] !== row[name])) totals.push({ ...row });
    // The cast says what `RollUp` does not: its `sums` are numbers.
    else for (const name of sums) (total[name] as number) += Number(row[name]);
  }
  return totals;
}

function lockKeys(db: Db, jobs: Job[]): Promise<unknown> {
  const ids = [...new Set(jobs.map(({ keyId }) => keyId))];
  return db.selectFrom('llm_api_keys').select('id').where('id', 'in', ids).orderBy('id').forUpdate().execute();
}

/** On PostgreSQL, `BulkLedger` writes beside these transactions, so they take their locks as `lock-order.ts` says. */
export function createLedgerWriter(store: Store, statements: LedgerStatements): LedgerWriter {
  async function runAll(db: Db, jobs: Job[]): Promise<unknown[]> {
    if (store.engine === 'postgres') await lockKeys(db, jobs);
    const [poolDays, memberDays]: [Tables['pool_usage_days'][], Tables['member_usage_days'][]] = [[], []];
    const addShares: AddShares = (pool, member) => {
      poolDays.push(pool);
      if (member) memberDays.push(member);
    };
    const results: unknown[] = [];
    for (const { write } of jobs) results.push(await write(db, addShares));
    for (const row of summed(POOL_DAYS, inPoolDayOrder(poolDays))) await statements.addToPoolDay(db, row);
    for (const row of summed(MEMBER_DAYS, inMemberDayOrder(memberDays))) await statements.addToMemberDay(db, row);
    return results;
  }
  const batcher = new Batcher((jobs: Job[]) => store.transact((db) => runAll(db, jobs)), {
    overlappingJobs: store.engine === 'sqlite' ? JOBS_PER_COMMIT : undefined,
  });
  // Each write gets its own result back.
  return <Result>(keyId: string, write: LedgerWrite<Result>) => batcher.add({ keyId, write }) as Promise<Result>;
}
