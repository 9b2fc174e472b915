import type { Clock } from '../../common/clock.js';
import { monthOf } from '../../common/periods.js';
import { pick } from '../../store/precompile.js';
import type { Db, Store } from '../../store/store.js';
import type { HoldRow, KeyRow } from '../../store/tables.js';
import { changeKey, lockKey, readKey } from '../keys/rows.js';
import { wholeHold } from './charge.js';
import { drawConsequences } from './consequences.js';
import { type AddShares, createLedgerWriter, type LedgerWriter } from './ledger-writes.js';
import { BulkLedger } from './postgres/bulk-ledger.js';
import { isGone, processName } from './process-name.js';
import { entryFor, heldTokens, memberShareOf, type Settlement, shareOf } from './settlement.js';
import { compileLedgerStatements, type HeldKey, type LedgerStatements, type NewHold, released } from './statements.js';

/** Where the database refused, it gives the whole key as it is now. */
export type HoldResult = { hold: HoldRow; key: HeldKey } | { hold: undefined; key: KeyRow | undefined };

/** Limits `doubtful`. In an outage only the first commits can have succeeded, and a forgotten hold merely expires. */
const MOST_DOUBTFUL = 1000;

/** Holds and their settlement. Every method resolves only once its write is on disk. */
export class Ledger {
  private readonly store: Store;
  private readonly clock: Clock;
  private readonly statements: LedgerStatements;
  private readonly transact: LedgerWriter;
  private readonly bulk: BulkLedger | undefined;
  private readonly process = processName();
  /** This ledger's holds, with the settlement of any that could not be written yet. */
  private readonly open = new Map<number, { hold: HoldRow; unwritten?: Settlement }>();
  /**
   * Holds whose commit reported a failure. If only the database's reply was lost, they exist, though no call used
   * them.
   */
  private readonly doubtful = new Set<NewHold>();

  constructor({ store, clock }: { store: Store; clock: Clock }) {
    this.store = store;
    this.clock = clock;
    this.statements = compileLedgerStatements(store);
    this.transact = createLedgerWriter(store, this.statements);
    this.bulk = store.engine === 'postgres' ? new BulkLedger(store) : undefined;
  }

  /** `revision` is that of the key as the selector saw it; any change since refuses the hold. */
  async hold(wanted: Omit<NewHold, 'process'>, revision: number): Promise<HoldResult> {
    const hold = { process: this.process, ...wanted };
    try {
      const taken = this.bulk && (await this.bulk.hold(hold, revision));
      const result = taken ?? (await this.transact(hold.key_id, (db) => this.writeHold(db, hold, revision)));
      if (result.hold) this.open.set(result.hold.id, { hold: result.hold });
      return result;
    } catch (error) {
      if (this.doubtful.size < MOST_DOUBTFUL) this.doubtful.add(hold);
      throw error;
    }
  }

  /** Returns the key as it is now, or undefined if the hold had been settled before. `seen` is the key as last seen. */
  async settle(hold: HoldRow, settlement: Settlement, seen?: KeyRow): Promise<KeyRow | undefined> {
    const now = this.clock();
    const write = (db: Db, addShares: AddShares): Promise<KeyRow | undefined> =>
      this.writeSettlement(db, addShares, hold, settlement, seen, now);
    try {
      const settled = this.bulk && seen && (await this.bulk.settle(hold, settlement, seen, now));
      const key = settled ?? (await this.transact(hold.key_id, write));
      this.open.delete(hold.id);
      return key;
    } catch (error) {
      if (this.open.has(hold.id)) this.open.set(hold.id, { hold, unwritten: settlement });
      throw error;
    }
  }

  /** Makes this ledger's failed writes again. Only this process knows their usage, so it must before it ends. */
  async retryFailed(): Promise<KeyRow[]> {
    const keys = await Promise.all([
      ...[...this.doubtful].map((hold) => this.withdraw(hold)),
      ...[...this.open.values()].map(({ hold, unwritten }) => unwritten && this.settle(hold, unwritten)),
    ]);
    return keys.filter((key) => key !== undefined);
  }

  /** Settles what no request will: holds of processes that are gone, expired holds, and our own failed writes. */
  async recover(): Promise<KeyRow[]> {
    const own = await this.retryFailed();
    const holds = await this.store.db.selectFrom('key_holds').selectAll().execute();
    const processes = new Set(holds.map((hold) => hold.process));
    const gone = new Set([...processes].filter((name) => isGone(name, this.process)));
    const now = this.clock();
    const lost = await Promise.all(
      holds
        .filter((hold) => !this.open.has(hold.id) && (gone.has(hold.process) || hold.expires_at <= now))
        .map((hold) => this.settle(hold, { outcome: 'lost', charge: wholeHold(hold), cost: hold.cost })),
    );
    return [...own, ...lost].filter((key) => key !== undefined);
  }

  /** Gives back a hold that no call used. Its key is locked first, so a commit that is still under way is waited for. */
  private async withdraw(hold: NewHold): Promise<KeyRow | undefined> {
    const key = await this.transact(hold.key_id, async (db) => {
      const same = pick(hold, ['process', 'key_id', 'request_id', 'started_at', 'prompt_tokens', 'completion_tokens']);
      const found = await db
        .selectFrom('key_holds')
        .selectAll()
        .where((eb) => eb.and(same))
        .execute();
      const unused = found.find(({ id }) => !this.open.has(id));
      if (!unused) return undefined;
      await this.statements.deleteHold(db, unused);
      return this.release(db, unused, 0, 0);
    });
    this.doubtful.delete(hold);
    return key;
  }

  private async writeHold(db: Db, wanted: NewHold, revision: number): Promise<HoldResult> {
    const { key_id: keyId, day, started_at: now } = wanted;
    const addition = { keyId, revision, day, tokens: heldTokens(wanted), cost: wanted.cost ?? 0, now };
    const { statements } = this;
    if ((await statements.addToHeld(db, addition)).changes === 0) {
      const locked = await lockKey(db, keyId);
      if (!locked || locked.usage_day === day) return { hold: undefined, key: locked };
      const moved = await changeKey(db, locked, { now });
      if ((await statements.addToHeld(db, addition)).changes === 0) return { hold: undefined, key: moved };
    }
    const key = (await statements.readHeldKey(db, addition)).rows[0];
    const { rows, insertId } = await statements.insertHold(db, wanted);
    const id = insertId ?? rows[0]?.id;
    if (!key || id === undefined) throw new Error('The database did not return the hold that it took.');
    return { hold: { id, ...wanted }, key };
  }

  private async release(
    db: Db,
    hold: HoldRow,
    tokens: number,
    cost: number,
    seen?: KeyRow,
  ): Promise<KeyRow | undefined> {
    const { key_id: keyId, day } = hold;
    const release = {
      keyId,
      day,
      month: monthOf(day),
      heldTokens: heldTokens(hold),
      heldCost: hold.cost ?? 0,
      tokens,
      cost,
      version: seen?.version ?? 0,
      revision: seen?.revision ?? 0,
    };
    // A key that nothing has changed since it was seen need not be read.
    const expected = seen?.usage_day === day && released(seen, release);
    if (expected && (await this.statements.releaseIfUnchanged(db, release)).changes > 0) return expected;
    await this.statements.release(db, release);
    const counters = (await this.statements.readCounters(db, release)).rows[0];
    // Within one revision and day only the counters change, and reading the whole row costs more than the update.
    const isAsSeen = seen && counters?.revision === seen.revision && counters.usage_day === seen.usage_day;
    return isAsSeen ? Object.assign({ ...seen }, counters) : readKey(db, keyId);
  }

  private async writeSettlement(
    db: Db,
    addShares: AddShares,
    hold: HoldRow,
    settlement: Settlement,
    seen: KeyRow | undefined,
    now: number,
  ): Promise<KeyRow | undefined> {
    const { statements } = this;
    if ((await statements.deleteHold(db, hold)).changes === 0) return undefined;
    const entry = entryFor(hold, settlement, now);
    const share = shareOf(entry, settlement);
    const key = await this.release(db, hold, share.total_tokens, share.cost, seen);
    await statements.insertEntry(db, entry);
    await statements.addToKeyDay(db, share);
    addShares(share, memberShareOf(entry, settlement));
    return key && drawConsequences(db, key, hold, settlement, now);
  }
}
