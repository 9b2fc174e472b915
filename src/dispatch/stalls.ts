import { type Clock, MINUTE } from '../common/clock.js';
import type { CallResult } from '../providers/call.js';
import type { Target } from '../providers/catalogue.js';

const GOES_LAST_FOR_MS = 2 * MINUTE;

/** Models that share a target share its stalls. */
function nameOf({ provider, model }: Target): string {
  return `${provider.name} ${model}`;
}

/** Targets that hung a moment ago. Each try of one costs a donor a whole hold, so the others go first. */
export class Stalls {
  private readonly clock: Clock;
  private readonly stalledAt = new Map<string, number>();

  constructor(clock: Clock) {
    this.clock = clock;
  }

  note(target: Target, result: CallResult): void {
    if (result.kind === 'answered') this.stalledAt.delete(nameOf(target));
    if (result.kind === 'failed' && result.failure.reason === 'timeout' && !result.free) {
      this.stalledAt.set(nameOf(target), this.clock());
    }
  }

  /** Otherwise the order is kept. */
  putLast<Route extends { target: Target }>(routes: Route[]): Route[] {
    if (this.stalledAt.size === 0) return routes;
    const now = this.clock();
    // The clock may have stepped back.
    for (const [name, at] of this.stalledAt) if (Math.abs(now - at) >= GOES_LAST_FOR_MS) this.stalledAt.delete(name);
    const rank = ({ target }: Route): number => Number(this.stalledAt.has(nameOf(target)));
    return [...routes].sort((a, b) => rank(a) - rank(b));
  }
}
