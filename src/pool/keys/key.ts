import { DOLLAR } from '../../common/money.js';
import { dayOf, startOfNextDay, startOfNextMonth } from '../../common/periods.js';
import type { KeyRow, KeyStatus } from '../../store/tables.js';
import { ceilingsOf, type KeyLimits, limitsOf } from './limits.js';
import { roomOn, statusOn, type Used, usedOn } from './status.js';

/** A key as doors see it. Neither the key itself nor its ciphertext is here. */
export interface Key {
  id: string;
  donorId: string;
  donorName: string | null;
  provider: string;
  /** The last four characters, for the donor and moderators only. */
  hint: string;
  status: KeyStatus;
  /** Who paused it. Each pause is lifted only by its own side. */
  pausedBy: { donor: boolean; moderator: boolean };
  /** Our short name for what the provider holds against it, while it is invalid or out of credit. */
  faultReason: string | null;
  /** When a key at its cap is released. */
  backAt: number | null;
  /** The limits in force. */
  limits: KeyLimits;
  /** What the donor allows. A moderator may have set `limits` lower. */
  ceilings: KeyLimits;
  used: Used;
  /** Tokens left today under both caps. */
  room: number;
  heldTokens: number;
  addedAt: number;
  lastUsedAt: number | null;
}

function releaseTime(status: KeyStatus, now: number): number | null {
  if (status === 'paused_daily_limit') return startOfNextDay(now);
  return status === 'paused_monthly_limit' ? startOfNextMonth(now) : null;
}

export function keyOf(row: KeyRow, now: number): Key {
  const day = dayOf(now);
  const status = statusOn(row, day);
  return {
    id: row.id,
    donorId: row.owner_discord_id,
    donorName: row.owner_name,
    provider: row.provider,
    hint: row.hint,
    status,
    pausedBy: { donor: row.paused_by_donor === 1, moderator: row.paused_by_moderator === 1 },
    faultReason: row.fault_reason,
    backAt: releaseTime(status, now),
    limits: limitsOf(row),
    ceilings: ceilingsOf(row),
    used: usedOn(row, day),
    room: roomOn(row, day),
    heldTokens: row.held_tokens,
    addedAt: row.added_at,
    lastUsedAt: row.last_used_at,
  };
}

function isoTime(time: number | null): string | null {
  return time === null ? null : new Date(time).toISOString();
}

/** A key under the public names that the HTTP API and `keypool status --json` share. */
export function keyJson(key: Key): Record<string, unknown> {
  return {
    id: key.id,
    owner_discord_id: key.donorId,
    provider: key.provider,
    hint: key.hint,
    status: key.status,
    daily_limit_tokens: key.limits.daily,
    monthly_limit_tokens: key.limits.monthly,
    rpm_limit: key.limits.rpm,
    tpm_limit: key.limits.tpm,
    monthly_limit_usd: key.limits.cost === null ? null : key.limits.cost / DOLLAR,
    models: key.limits.models,
    current_daily_usage_tokens: key.used.today,
    current_monthly_usage_tokens: key.used.thisMonth,
    current_monthly_usage_usd: key.used.costThisMonth / DOLLAR,
    held_tokens: key.heldTokens,
    added_at: isoTime(key.addedAt),
    last_used_at: isoTime(key.lastUsedAt),
  };
}
