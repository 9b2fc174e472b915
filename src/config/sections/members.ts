import { decimal, limit, optional, section } from '../fields.js';
import type { MembersConfig } from '../types.js';

export const members = section({
  daily_tokens: limit(0, 10 ** 12),
  requests_per_minute: limit(1, 10_000),
  donor_multiplier: optional(decimal(1, 1000)),
}).transform(
  ({ daily_tokens = 100_000, requests_per_minute = 6, donor_multiplier = 3 }): MembersConfig => ({
    dailyTokens: daily_tokens,
    requestsPerMinute: requests_per_minute,
    donorMultiplier: donor_multiplier,
  }),
);
