import { sql } from 'kysely';
import type { Config } from '../../src/config/types.js';
import { verifyLedger } from '../../src/pool/ledger/verify.js';
import type { Store } from '../../src/store/store.js';
import { type Finding, fail, ok } from './finding.js';

export const RESTORE = 'stop Keypool and put the latest backup in place with "keypool restore"';
const MOST_SHOWN = 5;

export async function checkIntegrity({ db, engine }: Store): Promise<Finding> {
  if (engine === 'postgres') return ok('PostgreSQL answers.');
  const { rows } = await sql<{ integrity_check: string }>`pragma integrity_check(1)`.execute(db);
  const verdict = rows[0]?.integrity_check;
  return verdict === 'ok' ? ok('SQLite’s integrity check passes.') : fail(`The file is damaged (${verdict})`, RESTORE);
}

export async function checkLedger({ db }: Store, { pool }: Config): Promise<Finding[]> {
  const faults = await verifyLedger(db, Date.now(), pool.ledgerDays);
  if (faults.length === 0) return [ok('The ledger, the daily totals and the counters agree.')];
  const more = faults.length > MOST_SHOWN ? `, and ${faults.length - MOST_SHOWN} more` : '';
  const problem = `The books disagree: ${faults.slice(0, MOST_SHOWN).join(', ')}${more}`;
  return [fail(problem, `undo any edit made by hand, or ${RESTORE}`)];
}
