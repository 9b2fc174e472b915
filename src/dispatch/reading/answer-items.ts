import { type Clock, MINUTE } from '../../common/clock.js';
import { SealedCache } from './sealed-cache.js';

const LIFETIME_MS = 60 * MINUTE;
const MOST_BYTES = { wanted: 32_000_000, inCase: 2_000_000 };

/**
 * The items of Responses answers, for an `item_reference` to name. Most callers never send one, so a caller's items get
 * little room until its first reference.
 */
export class AnswerItems {
  private readonly wanted: SealedCache;
  private readonly inCase: SealedCache;
  /** The callers that have sent a reference. There are no more than there are clients. */
  private readonly referrers = new Set<string>();

  constructor(clock: Clock) {
    this.wanted = new SealedCache(clock, { lifetimeMs: LIFETIME_MS, mostBytes: MOST_BYTES.wanted });
    this.inCase = new SealedCache(clock, { lifetimeMs: LIFETIME_MS, mostBytes: MOST_BYTES.inCase });
  }

  keep(owner: string, id: string, item: string): void {
    (this.referrers.has(owner) ? this.wanted : this.inCase).set(owner, id, item);
  }

  find(owner: string, id: string): string | undefined {
    if (!this.referrers.has(owner)) {
      this.referrers.add(owner);
      for (const [earlierId, item] of this.inCase.takeAll(owner)) this.wanted.set(owner, earlierId, item);
    }
    return this.wanted.get(owner, id);
  }
}
