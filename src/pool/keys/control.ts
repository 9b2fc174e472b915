import type { Actor } from '../../audit/events.js';
import { Refusal } from '../../common/errors.js';
import type { KeyRow } from '../../store/tables.js';
import type { PoolContext } from '../context.js';
import { mayManage } from './find.js';
import { type Key, keyOf } from './key.js';
import {
  ceilingsOf,
  changedByDonor,
  changedByModerator,
  checkLimits,
  differences,
  type LimitChanges,
  limitsOf,
} from './limits.js';
import { changeKey, type KeyChange, lockKey } from './rows.js';

/** Each checks the actor's rights itself, and changes all of the keys or none. */
export interface KeyControl {
  setLimits(actor: Actor, keyIds: string[], changes: LimitChanges): Promise<Key[]>;
  /** Erases the ciphertext. The key's ledger stays. */
  revoke(actor: Actor, keyIds: string[]): Promise<Key[]>;
}

/** Undefined where there is nothing to change. */
type Decide = (row: KeyRow) => Pick<KeyChange, 'set' | 'event'> | undefined;

function decideLimits(actor: Actor, row: KeyRow, changes: LimitChanges): ReturnType<Decide> {
  if (row.status === 'revoked') throw new Refusal('not_found', ({ pool }) => pool.keyIsRevoked);
  const byDonor = actor.id === row.owner_discord_id;
  const set = byDonor ? changedByDonor(row, changes) : changedByModerator(row, changes);
  if (set.donor_limits === row.donor_limits && set.moderator_limits === row.moderator_limits) return undefined;
  const read = byDonor ? ceilingsOf : limitsOf;
  const changed = differences(read(row), read(set));
  return { set, event: changed.length > 0 ? { type: 'key_limits_changed', changes: changed } : undefined };
}

export function createKeyControl(context: PoolContext): KeyControl {
  const { store, clock, log } = context;

  async function change(actor: Actor, keyIds: string[], decide: Decide): Promise<Key[]> {
    const now = clock();
    const rows = await store.transact(async (db) => {
      const changed: KeyRow[] = [];
      for (const id of keyIds) {
        const row = await lockKey(db, id);
        if (!row) throw new Refusal('not_found', ({ pool }) => pool.noSuchKey);
        if (!mayManage(actor, row.owner_discord_id)) throw new Refusal('forbidden', ({ pool }) => pool.notYourKey);
        const decision = decide(row);
        changed.push(decision ? await changeKey(db, row, { ...decision, now, actor }) : row);
      }
      return changed;
    });
    await context.keysChanged();
    return rows.map((row) => keyOf(row, now));
  }

  return {
    async setLimits(actor: Actor, keyIds: string[], changes: LimitChanges): Promise<Key[]> {
      checkLimits(changes);
      return change(actor, keyIds, (row) => decideLimits(actor, row, changes));
    },
    async revoke(actor: Actor, keyIds: string[]): Promise<Key[]> {
      const keys = await change(actor, keyIds, (row) =>
        row.status === 'revoked'
          ? undefined
          : { set: { sealed_key: null, fingerprint: null }, event: { type: 'key_revoked' } },
      );
      await store
        .scrubKeys()
        .catch((err: unknown) => log.warn({ err }, 'A revoked key’s ciphertext may still be in the database’s files.'));
      return keys;
    },
  };
}
