import type Database from 'better-sqlite3';
import { DAY, HOUR } from '../../../src/common/clock.js';
import { DOLLAR } from '../../../src/common/money.js';
import { dayOf, monthOf } from '../../../src/common/periods.js';
import { fingerprintOf } from '../../../src/pool/keys/fingerprint.js';
import { DEFAULT_LIMITS, type LimitChanges, limitColumns, withChanges } from '../../../src/pool/keys/limits.js';
import { sealContext } from '../../../src/pool/keys/rows.js';
import { deriveStatus } from '../../../src/pool/keys/status.js';
import type { Catalogue } from '../../../src/providers/catalogue.js';
import type { KeyStatus } from '../../../src/store/tables.js';
import type { Vault } from '../../../src/vault/vault.js';
import { inserter, oneOf, type Person, type Random } from './tools.js';

export interface SeededKey {
  id: string;
  apiKey: string;
  provider: string;
  donor: Person;
  /** The key meant to be at its cap still works if it has had no call today. */
  status: KeyStatus;
  addedAt: number;
  /** It has no calls after this. */
  stoppedAt: number;
}

/** The event and the columns of each key that does not work. */
const STOPPED = {
  paused_daily_limit: [{ type: 'key_cap_reached', period: 'daily' }, {}],
  paused: [{ type: 'key_paused' }, { paused_by_donor: 1 }],
  out_of_credit: [
    { type: 'key_out_of_credit', reason: 'HTTP 402' },
    { fault: 'out_of_credit', fault_reason: 'HTTP 402' },
  ],
  invalid: [
    { type: 'key_invalid', reason: 'HTTP 401' },
    { fault: 'invalid', fault_reason: 'HTTP 401' },
  ],
  revoked: [{ type: 'key_revoked' }, { sealed_key: null, fingerprint: null }],
};

interface Plan {
  catalogue: Catalogue;
  working: number;
  donors: Person[];
  random: Random;
  now: number;
  days: number;
}

export function planKeys({ catalogue, working, donors, random, now, days }: Plan): SeededKey[] {
  const targets = [...catalogue.models.values()].flatMap((model) => model.targets);
  const providers = [...new Set(targets.map((target) => target.provider.name))];
  const statuses = [...Array(working).fill('active'), ...Object.keys(STOPPED)];
  const letters = (count: number) => Array.from({ length: count }, () => oneOf([...'abcdefghjkmnpqrstuvw'], random));
  return statuses.map((status, index) => ({
    id: `key_${letters(10).join('')}`,
    apiKey: `sk-fake-history-${index}-${letters(4).join('')}`,
    provider: providers[index % providers.length],
    donor: donors[(index < working ? Math.max(0, index - 1) : index - working) % donors.length],
    status,
    addedAt: Math.round(now - (days + random() * 20) * DAY),
    stoppedAt: index <= working ? now : now - (index - working) * 31 * HOUR,
  }));
}

/** The next figure with one significant digit, as a donor would choose it. */
function roundedUp(value: number): number {
  const unit = 10 ** Math.floor(Math.log10(value));
  return Math.ceil(value / unit) * unit;
}

interface Keys {
  keys: SeededKey[];
  vault: Vault;
  limits: LimitChanges;
  random: Random;
  now: number;
}

/** Call it once the roll-ups are there: the counters and the caps follow from them. */
export function insertKeys(database: Database.Database, { keys, vault, limits: given, random, now }: Keys): void {
  const day = dayOf(now);
  const month = monthOf(day);
  const revision = database.prepare('update key_revision set revision = revision + 1 returning revision').pluck().get();
  const usageOf = database.prepare(`
    select total(tokens) filter (where day = :day) today, total(tokens) filter (where day >= :month) thisMonth,
      total(cost) filter (where day >= :month) cost, total(tokens) ever, total(cost) costEver,
      total(unpriced) unpriced, coalesce(max(tokens), 0) busiest,
      (select max(started_at) from key_usage_logs where key_id = :id) lastAt
    from (select day, sum(total_tokens) tokens, sum(cost) cost, sum(unpriced_tokens) unpriced
      from key_usage_days where key_id = :id group by day)`);
  const insertKey = inserter(database, 'llm_api_keys');
  const events = [];

  for (const [index, key] of keys.entries()) {
    const used = usageOf.get({ id: key.id, day, month });
    const isCapped = key.status === 'paused_daily_limit' && used.today >= 1000;
    const daily = isCapped ? used.today : roundedUp(Math.max(20_000, used.busiest * (1.1 + random())));
    const monthly = roundedUp(Math.max(daily * 10, used.ever * 1.2));
    const hasDollarCap = index % 3 === 0 && used.costEver > 0 && used.unpriced === 0;
    const cost = hasDollarCap ? roundedUp(Math.max(DOLLAR, used.costEver * 1.5)) : null;
    const limits = withChanges({ ...DEFAULT_LIMITS, daily, monthly, cost }, key.status === 'active' ? given : {});
    const [happening, columns] = STOPPED[key.status] ?? [];
    const identity = { id: key.id, owner_discord_id: key.donor.id, provider: key.provider };
    const row = {
      ...identity,
      ...limitColumns(limits, {}),
      ...{ owner_name: key.donor.name, hint: key.apiKey.slice(-4), revision, cost_floor: 0 },
      sealed_key: vault.seal(key.apiKey, sealContext(identity)),
      fingerprint: fingerprintOf(vault, key.provider, key.apiKey),
      ...{ fault: null, fault_reason: null, paused_by_donor: 0, usage_day: day, usage_month: month },
      trial_at: key.status === 'out_of_credit' ? now + 12 * HOUR : null,
      current_daily_usage_tokens: used.today,
      current_monthly_usage_tokens: used.thisMonth,
      current_monthly_cost: used.cost,
      total_usage_tokens: used.ever,
      ...{ added_at: key.addedAt, consented_at: key.addedAt, last_used_at: used.lastAt },
      ...columns,
    };
    key.status = deriveStatus(row, day);
    insertKey({ ...row, status: key.status });
    events.push(eventRow(key, key.addedAt, { type: 'key_added', daily: limits.daily, monthly: limits.monthly }));
    if (happening && key.status !== 'active') events.push(eventRow(key, key.stoppedAt, happening));
  }
  events.sort((a, b) => a.at - b.at).forEach(inserter(database, 'audit_events'));
}

function eventRow({ id, donor, provider, apiKey }: SeededKey, at: number, { type, ...details }) {
  const via = { key_added: 'web', key_paused: 'discord', key_revoked: 'discord' }[type] ?? 'pool';
  return {
    ...{ at, type, via, actor_id: via === 'pool' ? null : donor.id, key_id: id, subject_id: donor.id, posted: 1 },
    details: JSON.stringify({ ...details, provider, hint: apiKey.slice(-4) }),
  };
}
