import type { ClientRow } from '../../store/tables.js';

/** Null means no limit. */
export interface RateLimits {
  rpm: number | null;
  tpm: number | null;
}

export interface ClientLimits extends RateLimits {
  /** The pool's models that it may use, or null for all. */
  models: string[] | null;
}

/** A program that calls the HTTP API. */
export interface Client extends ClientLimits {
  id: string;
  name: string;
  createdAt: number;
  expiresAt: number | null;
  revokedAt: number | null;
}

export const CLIENT_STATUSES = ['active', 'expired', 'revoked'] as const;

/** A client as moderators see it. */
export interface ClientReport extends Client {
  status: (typeof CLIENT_STATUSES)[number];
  lastSeenAt: number | null;
}

export function statusOf({ expiresAt, revokedAt }: Client, now: number): ClientReport['status'] {
  if (revokedAt !== null) return 'revoked';
  return expiresAt !== null && expiresAt <= now ? 'expired' : 'active';
}

export function clientOf(row: ClientRow): Client {
  return {
    id: row.id,
    name: row.name,
    rpm: row.rpm_limit,
    tpm: row.tpm_limit,
    models: row.models === null ? null : JSON.parse(row.models),
    createdAt: row.created_at,
    expiresAt: row.expires_at,
    revokedAt: row.revoked_at,
  };
}
