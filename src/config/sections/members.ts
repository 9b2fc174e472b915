import { byId, decimal, discordId, limit, optional, section } from '../fields.js';
import type { MembersConfig } from '../types.js';

const allowance = { daily_tokens: limit(0, 10 ** 12), requests_per_minute: limit(1, 10_000) };

const role = section(allowance).transform((settings) => ({
  dailyTokens: settings.daily_tokens,
  requestsPerMinute: settings.requests_per_minute,
}));

export const members = section({
  ...allowance,
  donor_multiplier: optional(decimal(1, 1000)),
  donor_role: optional(discordId),
  roles: optional(byId(role)),
}).transform(
  ({
    daily_tokens = 100_000,
    requests_per_minute = 6,
    donor_multiplier = 3,
    donor_role,
    roles = {},
  }): MembersConfig => ({
    dailyTokens: daily_tokens,
    requestsPerMinute: requests_per_minute,
    donorMultiplier: donor_multiplier,
    donorRoleId: donor_role,
    roles,
  }),
);
