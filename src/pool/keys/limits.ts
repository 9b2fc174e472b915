import type { LimitChange } from '../../audit/events.js';
import { Refusal } from '../../common/errors.js';
import type { KeyRow } from '../../store/tables.js';

export interface KeyLimits {
  /** Tokens. */
  daily: number;
  monthly: number;
  /** Null means no limit. */
  rpm: number | null;
  tpm: number | null;
}

/** A limit that is undefined stays as it is. */
export type LimitChanges = Partial<KeyLimits>;

export const DEFAULT_LIMITS: Readonly<KeyLimits> = { daily: 200_000, monthly: 2_000_000, rpm: 50, tpm: 50_000 };

export const LIMIT_RANGES = {
  daily: { least: 1000, most: 1e12, field: 'daily_limit_tokens' },
  monthly: { least: 1000, most: 1e12, field: 'monthly_limit_tokens' },
  rpm: { least: 1, most: 10_000, field: 'rpm_limit' },
  tpm: { least: 1, most: 10_000_000, field: 'tpm_limit' },
} as const;

const LIMIT_NAMES = ['daily', 'monthly', 'rpm', 'tpm'] as const;

type LimitColumns = Pick<
  KeyRow,
  'donor_limits' | 'moderator_limits' | 'daily_limit_tokens' | 'monthly_limit_tokens' | 'rpm_limit' | 'tpm_limit'
>;

export function checkLimits(changes: LimitChanges): void {
  for (const name of LIMIT_NAMES) {
    const value = changes[name];
    const { least, most, field } = LIMIT_RANGES[name];
    if (value === undefined || (value === null && (name === 'rpm' || name === 'tpm'))) continue;
    if (value !== null && Number.isInteger(value) && value >= least && value <= most) continue;
    throw new Refusal('invalid_request', ({ pool }) => pool.limitOutOfRange(pool.limitNames[name], least, most), {
      field,
    });
  }
}

export function withChanges(limits: Readonly<KeyLimits>, changes: LimitChanges): KeyLimits {
  return { ...limits, ...Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined)) };
}

function stricter(ceiling: number | null, limit: number | null | undefined): number | null {
  return ceiling === null ? (limit ?? null) : Math.min(ceiling, limit ?? ceiling);
}

export function limitColumns(donor: KeyLimits, moderator: LimitChanges): LimitColumns {
  return {
    donor_limits: JSON.stringify(donor),
    moderator_limits: JSON.stringify(moderator),
    daily_limit_tokens: Math.min(donor.daily, moderator.daily ?? donor.daily),
    monthly_limit_tokens: Math.min(donor.monthly, moderator.monthly ?? donor.monthly),
    rpm_limit: stricter(donor.rpm, moderator.rpm),
    tpm_limit: stricter(donor.tpm, moderator.tpm),
  };
}

/** The limits in force. */
export function limitsOf(row: LimitColumns): KeyLimits {
  return { daily: row.daily_limit_tokens, monthly: row.monthly_limit_tokens, rpm: row.rpm_limit, tpm: row.tpm_limit };
}

/** What the donor allows. */
export function ceilingsOf(row: LimitColumns): KeyLimits {
  return JSON.parse(row.donor_limits);
}

export function changedByDonor(row: LimitColumns, changes: LimitChanges): LimitColumns {
  return limitColumns(withChanges(ceilingsOf(row), changes), JSON.parse(row.moderator_limits));
}

/** A moderator sets limits under the donor's ceilings. Naming the ceiling itself lifts the moderator's limit. */
export function changedByModerator(row: LimitColumns, changes: LimitChanges): LimitColumns {
  const ceilings = ceilingsOf(row);
  const limits: LimitChanges = JSON.parse(row.moderator_limits);
  for (const name of LIMIT_NAMES) {
    const value = changes[name];
    const ceiling = ceilings[name];
    if (value === undefined) continue;
    if (ceiling !== null && (value === null || value > ceiling)) {
      throw new Refusal('forbidden', ({ pool }) => pool.aboveCeiling(pool.limitNames[name], ceiling), {
        field: LIMIT_RANGES[name].field,
      });
    }
    limits[name] = value === null || value === ceiling ? undefined : value;
  }
  return limitColumns(ceilings, limits);
}

export function differences(before: KeyLimits, after: KeyLimits): LimitChange[] {
  return LIMIT_NAMES.filter((limit) => before[limit] !== after[limit]).map((limit) => ({
    limit,
    from: before[limit],
    to: after[limit],
  }));
}
