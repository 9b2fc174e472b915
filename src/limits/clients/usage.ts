import { BURST } from '../bucket.js';
import type { Drawn } from './buckets.js';
import type { RateLimits } from './client.js';

/** Without a limit nothing is counted, and `remaining` is null too. */
export interface BucketUsage {
  limit: number | null;
  used: number;
  /** What could be taken right now: up to a whole burst, and so more than the limit. */
  remaining: number | null;
}

export type ClientUsage = Record<keyof RateLimits, BucketUsage>;

function bucketUsage(limit: number | null, drawn: number): BucketUsage {
  const used = Math.ceil(drawn);
  return { limit, used, remaining: limit === null ? null : Math.max(0, limit * BURST - used) };
}

export function usageOf({ rpm, tpm }: RateLimits, drawn: Drawn): ClientUsage {
  return { rpm: bucketUsage(rpm, drawn.rpm), tpm: bucketUsage(tpm, drawn.tpm) };
}
