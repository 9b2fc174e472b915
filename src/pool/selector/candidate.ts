import { Bucket } from '../../limits/bucket.js';
import type { KeyRow } from '../../store/tables.js';
import { type KeyLimits, limitsOf } from '../keys/limits.js';
import type { Cooldown } from './cooldowns.js';
import type { Ranked } from './heap.js';

/** A key as this process knows it: the newest row seen, and what only lives in memory. */
export class Candidate implements Ranked {
  row: KeyRow;
  limits: KeyLimits;
  score = 0;
  /** When it was last picked, counted in picks. */
  turn: number;
  position = -1;
  lastPickedAt = 0;
  inFlight = 0;
  /** Whether `tokens` was copied from Redis while calls were under way on any instance. */
  expectsRefund = false;
  /** Picked, but not yet held in the database. */
  pendingTokens = 0;
  pendingCost = 0;
  /** This process's share of the row's held tokens. */
  ownHeldTokens = 0;
  readonly requests: Bucket;
  readonly tokens: Bucket;
  /** By the provider's model id. */
  readonly cooldowns = new Map<string, Cooldown>();

  constructor(row: KeyRow, turn: number) {
    this.row = row;
    this.limits = limitsOf(row);
    this.turn = turn;
    this.requests = new Bucket(row.rpm_limit);
    this.tokens = new Bucket(row.tpm_limit);
  }

  get heldTokens(): number {
    return this.row.held_tokens + this.pendingTokens;
  }

  get heldCost(): number {
    return this.row.held_cost + this.pendingCost;
  }

  update(row: KeyRow, now: number): void {
    if (row.revision !== this.row.revision) {
      this.limits = limitsOf(row);
      this.requests.setLimit(row.rpm_limit, now);
      this.tokens.setLimit(row.tpm_limit, now);
    }
    this.row = row;
  }
}
