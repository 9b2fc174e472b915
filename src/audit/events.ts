import type { Db } from '../store/store.js';
import type { AuditRow } from '../store/tables.js';
import { Refusal } from '../wording/refusal.js';
import { rememberName } from './names.js';

/** Who does something. The admin token acts for a donor: that donor's id, with `via: 'api'`. */
export interface Actor {
  id: string;
  /** Their Discord username, where the door knows it. */
  name?: string | undefined;
  moderator: boolean;
  via: Exclude<AuditRow['via'], 'pool'>;
}

export function requireModerator(actor: Actor): void {
  if (!actor.moderator) throw new Refusal('forbidden', ({ memberRefusals }) => memberRefusals.moderatorsOnly);
}

interface AboutKey {
  provider: string;
  hint: string;
}

/** Null means no limit. A cost is in nanodollars. */
export type LimitChange =
  | { limit: 'daily' | 'monthly' | 'rpm' | 'tpm' | 'cost'; from: number | null; to: number | null }
  | { limit: 'models'; from: string[] | null; to: string[] | null }
  | { limit: 'discordOnly'; from: boolean; to: boolean };

export type KeyHappening =
  | { type: 'key_added'; daily: number; monthly: number }
  | { type: 'key_limits_changed'; changes: LimitChange[] }
  | { type: 'key_paused' }
  | { type: 'key_resumed' }
  | { type: 'key_donor_left' }
  | { type: 'key_donor_returned' }
  | { type: 'key_revoked' }
  | { type: 'key_cap_reached'; period: 'daily' | 'monthly' }
  | { type: 'key_released' }
  | { type: 'key_invalid'; reason: string }
  | { type: 'key_out_of_credit'; reason: string }
  | { type: 'key_recovered' }
  /** The key keeps failing for a model where other keys work. `model` is the provider's own id. */
  | { type: 'key_failing'; model: string }
  /** In tokens, or in nanodollars where only the money held was passed. */
  | { type: 'hold_overrun'; held: number; used: number; inMoney?: true }
  | { type: 'hold_lost'; tokens: number };

export type ClientHappening =
  { type: 'client_created' | 'client_revoked' } | { type: 'client_limits_changed'; changes: LimitChange[] };

export type TargetHappening =
  | { type: 'target_closed'; symptom: 'outage' | 'rejection' | 'no_credit' | 'refusal' }
  | { type: 'target_opened'; closedForMs: number }
  /** A prompt overran its bound, so this many tokens are now added to each. */
  | { type: 'bound_raised'; tokens: number }
  | { type: 'bound_reset' };

/** The revocations and tokens that a restore added to its backup. Null where the replaced data could not be read. */
export type CarriedOver = Record<'keys' | 'clients' | 'tokens', number | null>;

/** Settings are named, never quoted. */
export type SetupHappening =
  | { type: 'settings_reloaded'; changed: string[]; needRestart: string[] }
  | { type: 'audit_channel_set'; channelId: string; channelName: string }
  | { type: 'moderator_roles_set'; roles: { id: string; name: string }[] };

/** What happened. Never a prompt, an answer or a provider's own text. */
export type Happening =
  | (KeyHappening & AboutKey)
  | (TargetHappening & { provider: string; model: string })
  | (ClientHappening & { clientId: string; name: string })
  | SetupHappening
  | { type: 'pool_low' | 'pool_empty'; used: number; left: number }
  | { type: 'backup_restored'; carried: CarriedOver }
  | { type: 'member_changed'; daily: number | null | 'default' | undefined; blocked: boolean | undefined };

export type AuditEvent = Happening & {
  id: number;
  at: number;
  /** Null where the pool acted by itself. */
  actorId: string | null;
  via: AuditRow['via'];
  keyId: string | null;
  /** The Discord user whom it concerns, such as the key's donor. */
  subjectId: string | null;
};

export interface EventContext {
  at: number;
  actor?: Actor | undefined;
  keyId?: string;
  subjectId?: string;
}

/** Call it inside the transaction that makes the change, so that neither exists without the other. */
export async function recordEvent(db: Db, { type, ...details }: Happening, context: EventContext): Promise<void> {
  if (context.actor) await rememberName(db, context.actor);
  await db
    .insertInto('audit_events')
    .values({
      at: context.at,
      type,
      actor_id: context.actor?.id ?? null,
      via: context.actor?.via ?? 'pool',
      key_id: context.keyId ?? null,
      subject_id: context.subjectId ?? null,
      details: JSON.stringify(details),
    })
    .execute();
}

export function eventOf(row: AuditRow): AuditEvent {
  const { id, at, type, via } = row;
  return {
    ...JSON.parse(row.details),
    ...{ id, at, type, via, actorId: row.actor_id, keyId: row.key_id, subjectId: row.subject_id },
  };
}
