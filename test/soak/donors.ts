import { DOLLAR } from '../../src/common/money.js';
import type { ProviderStandIn } from '../support/providers/index.js';
import type { Dice } from './dice.js';
import type { Program } from './program.js';
import { costOf, RATES, SCARCE } from './settings.js';

/** Every key has this in its middle, where no hint or mask shows it. */
export const KEY_MARK = 'NeverToBeShown';

const CAPS = ['daily_limit_tokens', 'monthly_limit_tokens', 'monthly_limit_usd'] as const;
const ROOMY = { daily_limit_tokens: 1e12, monthly_limit_tokens: 1e12, rpm_limit: null, tpm_limit: null };

export interface Donation {
  apiKey: string;
  /** Each key has a donor of its own, so that it is found even if its reply was lost. */
  owner: string;
  provider: string;
  /** The one cap of a small key. */
  cap?: (typeof CAPS)[number];
  /** The most that it may have spent, in tokens or nanodollars. */
  ceiling: number;
  acknowledged: boolean;
  isChanging?: boolean;
  isLeaving?: boolean;
  /** The number of the last request to begin before its revocation was acknowledged. */
  revokedAfter?: number;
}

/** Gives, limits and revokes keys, and remembers what the pool has promised of each. */
export class Donors {
  readonly keys = new Map<string, Donation>();
  readonly changes = { lowered: 0, raised: 0 };
  private readonly small: Donation[] = [];
  private readonly program: Program;
  private readonly provider: ProviderStandIn;

  constructor(program: Program, provider: ProviderStandIn) {
    this.program = program;
    this.provider = provider;
  }

  /** By the provider's count, in the unit of the key's cap. */
  spent({ apiKey, cap }: Donation): number {
    const count = this.provider.tokens(apiKey);
    return cap === 'monthly_limit_usd' ? costOf(count) : count.total;
  }

  async giveRoomy(provider: string): Promise<void> {
    // A kill may swallow a try.
    for (let tries = 0; tries < 3; tries++) if (await this.give(this.newKey(provider), {})) return;
    throw new Error(`The pool takes no key for ${provider}.`);
  }

  async giveSmall(dice: Dice): Promise<void> {
    const cap = CAPS[this.small.length % CAPS.length];
    const { limit, ceiling } = smallCap(cap, dice);
    const key = Object.assign(this.newKey(dice.pick(SCARCE)), { cap, ceiling });
    this.small.push(key);
    await this.give(key, { [cap]: limit });
  }

  async changeLimit(dice: Dice): Promise<void> {
    const key = dice.pick(this.small.slice(-3));
    if (!key?.cap || !key.acknowledged || key.isChanging) return;
    const { limit, ceiling } = smallCap(key.cap, dice);
    const before = key.ceiling;
    key.isChanging = true;
    key.ceiling = Math.max(before, ceiling);
    const change = { owner_discord_id: key.owner, [key.cap]: limit };
    const { status, text } = await this.program.post('/api/llm/key/update_limits', change);
    key.isChanging = false;
    if (status !== 200 || !text.endsWith('}')) return;
    // A lower cap cannot take back what was spent or held under the old one.
    const [{ held_tokens: held, current_monthly_usage_tokens: used, current_monthly_usage_usd: dollars }] =
      JSON.parse(text).keys;
    const promised = key.cap === 'monthly_limit_usd' ? Math.round(dollars * DOLLAR) + held * RATES.output : used + held;
    key.ceiling = Math.max(ceiling, Math.min(key.ceiling, promised));
    this.changes[ceiling < before ? 'lowered' : 'raised']++;
  }

  /** Gives another roomy key in its place, and revokes it. */
  async replace(key: Donation, lastSerial: () => number): Promise<void> {
    if (key.isLeaving) return;
    key.isLeaving = true;
    await this.giveRoomy(key.provider);
    const { status } = await this.program.post('/api/llm/key/remove', { owner_discord_id: key.owner });
    if (status === 200) key.revokedAfter = lastSerial();
  }

  private newKey(provider: string): Donation {
    const number = String(this.keys.size).padStart(8, '0');
    const apiKey = `sk-fake-soak-${KEY_MARK}-${number}`;
    const key = { apiKey, owner: `2000000000${number}`, provider, ceiling: 1e12, acknowledged: false };
    this.keys.set(apiKey, key);
    this.provider.addKey(apiKey);
    return key;
  }

  private async give(key: Donation, limits: object): Promise<boolean> {
    const offer = { owner_discord_id: key.owner, provider: key.provider, api_key: key.apiKey, ...ROOMY, ...limits };
    key.acknowledged = (await this.program.post('/api/llm/key/add', offer)).status === 201;
    return key.acknowledged;
  }
}

function smallCap(cap: Donation['cap'], dice: Dice) {
  const [tokens, cents] = [dice.between(600, 2500), dice.between(1, 2)];
  if (cap === 'monthly_limit_usd') return { limit: cents / 100, ceiling: (cents * DOLLAR) / 100 };
  return { limit: tokens, ceiling: tokens };
}
