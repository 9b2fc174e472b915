import type { SelectQueryBuilder } from 'kysely';
import { dayOf, startOfNextDay } from '../common/periods.js';
import type { MembersConfig } from '../config/types.js';
import type { Db } from '../store/store.js';
import type { Tables } from '../store/tables.js';

/** What a member may use today. Null means no limit. */
export interface Standing {
  dailyTokens: number | null;
  requestsPerMinute: number | null;
  usedToday: number;
  resetsAt: number;
  /** Why the allowance is what it is. A moderator's figure is exact: no multiplier applies to it. */
  source: 'default' | 'role' | 'moderator';
  /** They have a working key in the pool. */
  isDonor: boolean;
  blocked: boolean;
  /** When their request bucket will be full again. */
  rateClearAt: number;
}

export interface Member {
  id: string;
  roleIds: string[];
}

/** A key at its cap still works: its donor has given all that they promised. A cap can hide a fault, though. */
export function workingKeys(db: Db): SelectQueryBuilder<Tables, 'llm_api_keys', { owner_discord_id: string }> {
  return db
    .selectFrom('llm_api_keys')
    .select('owner_discord_id')
    .where('status', 'in', ['active', 'paused_daily_limit', 'paused_monthly_limit'])
    .where('fault', 'is', null);
}

/** Of several roles' limits the most generous counts. Undefined where no role sets one. */
function mostGenerous(limits: (number | null | undefined)[]): number | null | undefined {
  if (limits.includes(null)) return null;
  const numbers = limits.filter((limit) => typeof limit === 'number');
  return numbers.length > 0 ? Math.max(...numbers) : undefined;
}

export async function readStanding(db: Db, config: MembersConfig, member: Member, now: number): Promise<Standing> {
  const row = await db.selectFrom('members').selectAll().where('id', '=', member.id).executeTakeFirst();
  const usage = await db
    .selectFrom('member_usage_days')
    .select('total_tokens')
    .where('day', '=', dayOf(now))
    .where('member_id', '=', member.id)
    .executeTakeFirst();
  const key = await workingKeys(db).where('owner_discord_id', '=', member.id).limit(1).executeTakeFirst();

  const roles = member.roleIds.map((id) => config.roles[id]);
  const roleTokens = mostGenerous(roles.map((role) => role?.dailyTokens));
  const roleRate = mostGenerous(roles.map((role) => role?.requestsPerMinute));
  const base = roleTokens === undefined ? config.dailyTokens : roleTokens;
  const earned = key && base !== null ? Math.floor(base * config.donorMultiplier) : base;
  return {
    dailyTokens: row?.daily_override ? JSON.parse(row.daily_override) : earned,
    requestsPerMinute: roleRate === undefined ? config.requestsPerMinute : roleRate,
    usedToday: usage?.total_tokens ?? 0,
    resetsAt: startOfNextDay(now),
    source: row?.daily_override ? 'moderator' : roleTokens === undefined ? 'default' : 'role',
    isDonor: key !== undefined,
    blocked: row?.blocked === 1,
    rateClearAt: row?.rate_clear_at ?? 0,
  };
}
