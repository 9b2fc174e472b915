import { Batcher } from '../../../store/batcher.js';
import { type Store, StoreUnavailable } from '../../../store/store.js';
import type { HoldRow, KeyRow, Tables } from '../../../store/tables.js';
import { hasOverrun, quietLimitsOf } from '../consequences.js';
import { inMemberDayOrder, inPoolDayOrder } from '../lock-order.js';
import { entryFor, heldTokens, memberShareOf, type Settlement, shareOf } from '../settlement.js';
import type { HeldKey, NewHold } from '../statements.js';
import { type BulkArguments, type BulkRow, compileBulkStatement, type KeyBatch } from './bulk-statement.js';

type Job =
  | { kind: 'hold'; hold: NewHold; revision: number }
  | { kind: 'settle'; hold: HoldRow; revision: number; settlement: Settlement; seen: KeyRow; now: number };

/** `holdId` is zero for a settlement. */
interface Done {
  key: HeldKey;
  holdId: number;
}

type MemberShare = Tables['member_usage_days'] & { key_id: string };
type Result = Done | 'locked' | 'refused';

const BLANK = {
  ...{ last_used_at: null, held_tokens: 0, held_cost: 0, settlements: 0, used_tokens: 0, used_cost: 0 },
  ...{ most_today: null, most_this_month: null, most_cost: null },
};

/** The statement's arguments, and each job's place among the new holds. A job that is left out has none. */
function gather(jobs: Job[]): { args: BulkArguments; places: (number | undefined)[] } {
  const keys = new Map<string, KeyBatch>();
  const [holds, settledIds]: [NewHold[], number[]] = [[], []];
  const [entries, shares, memberShares]: [object[], ReturnType<typeof shareOf>[], MemberShare[]] = [[], [], []];
  const places = jobs.map((job) => {
    const { hold, revision } = job;
    const { key_id: id, day } = hold;
    const key: KeyBatch = keys.get(id) ?? { id, revision, day, ...BLANK };
    if (key.revision !== revision || key.day !== day) return undefined;
    keys.set(id, key);
    const sign = job.kind === 'hold' ? 1 : -1;
    key.held_tokens += sign * heldTokens(hold);
    key.held_cost += sign * (hold.cost ?? 0);
    if (job.kind === 'hold') {
      key.last_used_at = hold.started_at;
      return holds.push(hold);
    }
    const entry = entryFor(job.hold, job.settlement, job.now);
    const memberShare = memberShareOf(entry, job.settlement);
    const { today, thisMonth, cost } = quietLimitsOf(job.seen);
    Object.assign(key, { most_today: today, most_this_month: thisMonth, most_cost: cost });
    key.settlements += 1;
    key.used_tokens += entry.total_tokens;
    key.used_cost += entry.cost ?? 0;
    settledIds.push(job.hold.id);
    entries.push(entry);
    shares.push(shareOf(entry, job.settlement));
    if (memberShare) memberShares.push({ ...memberShare, key_id: id });
    return 0;
  });
  const args = {
    ...{ keyIds: [...keys.keys()], keys: JSON.stringify([...keys.values()]), holds: JSON.stringify(holds) },
    ...{ settledIds, entries: JSON.stringify(entries), shares: JSON.stringify(inPoolDayOrder(shares)) },
    memberShares: JSON.stringify(inMemberDayOrder(memberShares)),
  };
  return { args, places };
}

function resultOf(row: BulkRow | undefined, place: number | undefined): Result {
  if (!row) return 'locked';
  return row.key && place !== undefined ? { key: row.key, holdId: row.hold_ids?.[place] ?? 0 } : 'refused';
}

/**
 * Writes ordinary holds and settlements to PostgreSQL, all that arrive together in one round trip. It leaves whatever
 * needs more, such as a refusal, a new day or an audit event, to a transaction: its methods then give undefined.
 */
export class BulkLedger {
  private readonly atOnce: Batcher<Job, Result>;
  /** Jobs whose key was locked wait in a batch of their own, so that they hold up no other key. */
  private readonly afterLocks: Batcher<Job, Result>;

  constructor(store: Store) {
    const batcher = (waitsForKeys: boolean): Batcher<Job, Result> => {
      const statement = compileBulkStatement(store, waitsForKeys);
      return new Batcher(async (jobs) => {
        const { args, places } = gather(jobs);
        const rows = new Map((await statement(store.db, args)).rows.map((row) => [row.id, row]));
        return jobs.map(({ hold }, index) => resultOf(rows.get(hold.key_id), places[index]));
      });
    };
    this.atOnce = batcher(false);
    this.afterLocks = batcher(true);
  }

  async hold(hold: NewHold, revision: number): Promise<{ hold: HoldRow; key: HeldKey } | undefined> {
    const done = await this.write({ kind: 'hold', hold, revision });
    return done && { hold: { id: done.holdId, ...hold }, key: done.key };
  }

  /** `seen` is the key as this process knows it. The statement checks that it is still so. */
  async settle(hold: HoldRow, settlement: Settlement, seen: KeyRow, now: number): Promise<KeyRow | undefined> {
    const isOrdinary = seen.fault === null && seen.usage_day === hold.day && settlement.outcome !== 'lost';
    if (!isOrdinary || hasOverrun(seen, hold, settlement)) return undefined;
    // A copy, since the selector updates its own row in place.
    const known = { ...seen };
    const done = await this.write({ kind: 'settle', hold, revision: known.revision, settlement, seen: known, now });
    return done && Object.assign(known, done.key);
  }

  private async write(job: Job): Promise<Done | undefined> {
    try {
      let result = await this.atOnce.add(job);
      if (result === 'locked') result = await this.afterLocks.add(job);
      return typeof result === 'string' ? undefined : result;
    } catch (error) {
      if (error instanceof StoreUnavailable) throw error;
      // PostgreSQL's JSON refuses some text, such as a NUL, that the transaction's statements make storable.
      return undefined;
    }
  }
}
