import { sum } from './books.js';

/** Nanodollars a token. */
export const PRICE = { input: 5000, output: 10_000, cacheRead: 5000, cacheWrite: 5000 };

export interface Tokens {
  prompt: number;
  output: number;
}

export interface Call {
  day: string;
  held: Tokens;
  /** Undefined while the hold is open. */
  charged?: Tokens & { estimated: boolean };
}

export const tokensIn = (all: Tokens[]) => sum(all.map(({ prompt, output }) => prompt + output));
export const costIn = (all: Tokens[]) =>
  sum(all.map(({ prompt, output }) => prompt * PRICE.input + output * PRICE.output));

/** What one key's books should say, worked out from a plain list of calls and none of the pool's code. */
export class Model {
  limits: { daily: number; monthly: number; cost: number | null } = { daily: 4000, monthly: 9000, cost: null };
  readonly calls: Call[] = [];

  get held() {
    return this.calls.filter((call) => !call.charged).map((call) => call.held);
  }

  chargedIn(period: string) {
    return this.calls.flatMap(({ day, charged }) => (charged && day.startsWith(period) ? [charged] : []));
  }

  fits(day: string, more: Tokens[]) {
    const month = [...this.chargedIn(day.slice(0, 7)), ...more];
    return (
      tokensIn([...this.chargedIn(day), ...more]) <= this.limits.daily &&
      tokensIn(month) <= this.limits.monthly &&
      costIn(month) <= (this.limits.cost ?? Number.POSITIVE_INFINITY)
    );
  }

  /** The longest output that fits once open holds are gone, if that is 256 tokens or more. */
  longestOutput(day: string, { prompt, output: wanted }: Tokens) {
    for (let output = wanted; output >= 256; output--) if (this.fits(day, [{ prompt, output }])) return output;
    return undefined;
  }
}
