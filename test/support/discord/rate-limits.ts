import type { World } from './world.js';

export interface Answer {
  status: number;
  body?: unknown;
  headers?: Record<string, string>;
}

export function tooManyRequests(waitMs: number, scope: 'user' | 'global' | 'shared'): Answer {
  const global = scope === 'global';
  return {
    status: 429,
    body: { message: 'You are being rate limited.', retry_after: waitMs / 1000, global },
    headers: {
      'Retry-After': String(Math.ceil(waitMs / 1000)),
      'X-RateLimit-Scope': scope,
      ...(global && { 'X-RateLimit-Global': 'true' }),
    },
  };
}

/** Fixed windows: one for the bot, and one for each method on each channel or interaction token. */
export class RateLimits {
  readonly #world: World;
  readonly #windows = new Map<string, { used: number; endsAt: number }>();

  constructor(world: World) {
    this.#world = world;
  }

  /** Counts a request. The status is 429 where it is one too many. */
  take(method: string, path: string): Answer {
    const { rateLimit, globalRateLimit } = this.#world.options;
    if (!/^\/(interactions|webhooks)\//.test(path)) {
      const { left, waitMs } = this.#count('global', globalRateLimit, 1000);
      if (left < 0) return tooManyRequests(waitMs, 'global');
    }
    const major = /^\/(channels\/\d+|webhooks\/\d+\/[^/]+)/.exec(path)?.[1];
    if (!major) return { status: 200 };

    const { left, waitMs } = this.#count(`${method} ${major}`, rateLimit.requests, rateLimit.windowMs);
    const answer: Answer = left < 0 ? tooManyRequests(waitMs, 'user') : { status: 200 };
    const headers = {
      'X-RateLimit-Limit': String(rateLimit.requests),
      'X-RateLimit-Remaining': String(Math.max(left, 0)),
      'X-RateLimit-Reset': String((Date.now() + waitMs) / 1000),
      'X-RateLimit-Reset-After': String(waitMs / 1000),
      'X-RateLimit-Bucket': `${method}-${major.split('/')[0]}`,
    };
    return { ...answer, headers: { ...answer.headers, ...headers } };
  }

  #count(bucket: string, limit: number, windowMs: number): { left: number; waitMs: number } {
    const now = Date.now();
    const open = this.#windows.get(bucket);
    const window = open && open.endsAt > now ? open : { used: 0, endsAt: now + windowMs };
    this.#windows.set(bucket, window);
    return { left: limit - ++window.used, waitMs: window.endsAt - now };
  }
}
