import type { Generated, Selectable } from 'kysely';

// Times are epoch milliseconds, days `YYYY-MM-DD` in UTC, costs nanodollars.

export type Flag = 0 | 1;

export const KEY_STATUSES = [
  'active',
  'paused',
  'paused_daily_limit',
  'paused_monthly_limit',
  'out_of_credit',
  'invalid',
  'revoked',
] as const;

export type KeyStatus = (typeof KEY_STATUSES)[number];

export type CallerKind = 'member' | 'client' | 'operator';

/** How a provider call ended. `lost` means that its process died, or a bug of ours broke it off. */
export type Outcome =
  | 'answered'
  | 'key_invalid'
  | 'out_of_credit'
  | 'rate_limited'
  | 'model_not_open'
  | 'provider_down'
  | 'request_at_fault'
  | 'caller_left'
  | 'lost';

interface KeysTable {
  id: string;
  owner_discord_id: string;
  owner_name: string | null;
  provider: string;
  /** Null once revoked, as is the fingerprint. */
  sealed_key: string | null;
  fingerprint: string | null;
  /** The fingerprint that a revoked key had. Null where it was not kept, or was made with an earlier master key. */
  revoked_fingerprint: string | null;
  hint: string;
  /** Follows from the other columns; see `src/pool/keys/status.ts`. */
  status: KeyStatus;
  /** What the provider holds against the key. */
  fault: 'invalid' | 'out_of_credit' | null;
  fault_reason: string | null;
  /** When a key that is out of credit may be tried again. For any other key, when its next free check is due. */
  trial_at: number | null;
  failed_trials: Generated<number>;
  paused_by_donor: Generated<Flag>;
  paused_by_moderator: Generated<Flag>;
  /** Its donor has left the community. */
  paused_by_absence: Generated<Flag>;
  /** JSON. The limit columns below are the stricter of these two. */
  donor_limits: string;
  moderator_limits: string;
  daily_limit_tokens: number;
  monthly_limit_tokens: number;
  monthly_limit_cost: number | null;
  /** With less than this left of the dollar cap, the key is paused. */
  cost_floor: Generated<number>;
  rpm_limit: number | null;
  tpm_limit: number | null;
  /** A JSON list of the provider's model ids, or null for all. */
  models: string | null;
  /** The key serves members in Discord, and no program. */
  discord_only: Generated<Flag>;
  /** The periods that the counters belong to. */
  usage_day: string;
  usage_month: string;
  current_daily_usage_tokens: Generated<number>;
  current_monthly_usage_tokens: Generated<number>;
  current_monthly_cost: Generated<number>;
  /** Since the key was added. */
  total_usage_tokens: Generated<number>;
  held_tokens: Generated<number>;
  held_cost: Generated<number>;
  added_at: number;
  consented_at: number | null;
  last_used_at: number | null;
  /** The pool-wide number of the last change to anything but the counters. */
  revision: number;
  /** Counts every write, so that the newer of two copies is known. */
  version: Generated<number>;
}

/** The columns of a key that change without a new revision. `usage_month` follows from the day. */
export const KEY_COUNTERS = [
  ...(['usage_day', 'current_daily_usage_tokens', 'current_monthly_usage_tokens', 'current_monthly_cost'] as const),
  ...(['total_usage_tokens', 'held_tokens', 'held_cost', 'last_used_at', 'version'] as const),
];

export type KeyCounters = Pick<KeyRow, (typeof KEY_COUNTERS)[number]>;

/** What a hold and the ledger row that replaces it have in common. */
interface CallColumns {
  id: Generated<number>;
  key_id: string;
  request_id: string;
  caller_kind: CallerKind;
  caller_id: string;
  model: string;
  provider: string;
  provider_model: string;
  day: string;
  prompt_tokens: number;
  completion_tokens: number;
  /** Null where the model's price is unknown. */
  cost: number | null;
  started_at: number;
}

interface HoldsTable extends CallColumns {
  process: string;
  expires_at: number;
}

interface LedgerTable extends CallColumns {
  outcome: Outcome;
  total_tokens: number;
  cache_read_tokens: number;
  cache_write_tokens: number;
  /** Nanodollars that reading the cache saved, less what writing to it added. It can be below zero. */
  cache_saving: number;
  reasoning_tokens: number;
  estimated: Flag;
  duration_ms: number;
  posted: Generated<Flag>;
}

/** The ledger, summed by key, day and model in the same transaction. */
interface UsageDaysTable {
  key_id: string;
  day: string;
  model: string;
  calls: number;
  answers: number;
  total_tokens: number;
  /** The tokens that `cost` leaves out, because their price was unknown. */
  unpriced_tokens: number;
  cost: number;
  cache_read_tokens: number;
  cache_saving: number;
}

/** The daily sums for all keys together, so that the pool's figures do not take longer with more keys. */
interface PoolDaysTable extends Omit<UsageDaysTable, 'key_id' | 'answers' | 'cache_read_tokens' | 'cache_saving'> {
  provider: string;
  /** Calls that neither gave an answer nor were stopped by their caller. */
  errors: number;
  /** Calls that took over a request from one that had failed. */
  failovers: number;
}

export interface SignInRow {
  hash: string;
  /** Spending a link turns its row into a session. */
  kind: 'link' | 'session';
  user_id: string;
  user_name: string | null;
  locale: string | null;
  /** When they were last known to be a moderator. Null if they are none. */
  moderator_seen_at: number | null;
  expires_at: number;
}

interface LinksTable {
  hash: string;
  donor_id: string;
  donor_name: string | null;
  expires_at: number;
  spent_at: number | null;
  /** The hash of the secrets of a running sign-in at a provider. Null once its callback has come. */
  connect_hash: string | null;
  /** JSON: the provider and limits that the donor agreed to before that sign-in. */
  connect_terms: string | null;
}

interface AuditTable {
  id: Generated<number>;
  at: number;
  type: string;
  actor_id: string | null;
  via: 'discord' | 'web' | 'api' | 'cli' | 'pool';
  key_id: string | null;
  subject_id: string | null;
  details: string;
  posted: Generated<Flag>;
}

export type NoticeOutcome = 'sent' | 'undeliverable' | 'unwanted' | 'stale';

interface NoticesTable {
  id: Generated<number>;
  /** Unique, so that nothing is told twice. */
  occasion: string;
  donor_id: string;
  details: string;
  /** When the notice may be sent. A claim or a failed attempt moves it later. */
  due_at: number;
  expires_at: number;
  attempts: Generated<number>;
  /** Null while the notice waits to be sent. */
  outcome: NoticeOutcome | null;
}

interface PreferencesTable {
  donor_id: string;
  notices: Generated<Flag>;
  locale: string | null;
  anonymous: Generated<Flag>;
  /** The donor role that the bot has given them, so that it takes back only what it gave. */
  granted_role: string | null;
  /** The server in which they were last known to be a member. */
  seen_in: string | null;
  /** The donor has since left that server. */
  absent: Generated<Flag>;
  /** The member has been told once that the bot cannot read a plain reply. */
  reply_hinted: Generated<Flag>;
}

interface MembersTable {
  id: string;
  name: string | null;
  /** A moderator's allowance for them, as JSON: a number, or `null` for no limit. */
  daily_override: string | null;
  blocked: Generated<Flag>;
  rate_clear_at: Generated<number>;
}

export interface TurnRow {
  id: string;
  parent_id: string | null;
  member_id: string;
  channel_id: string | null;
  private: Flag;
  created_at: number;
  sealed: string;
}

export interface ClientRow {
  id: string;
  name: string;
  /** Unique. Null once it is revoked, or has expired and another client has taken the name. */
  claimed_name: string | null;
  secret_hash: string;
  rpm_limit: number | null;
  tpm_limit: number | null;
  /** A JSON list of the pool's model names, or null for all. */
  models: string | null;
  created_at: number;
  expires_at: number | null;
  revoked_at: number | null;
  last_seen_at: number | null;
  /** The pool-wide number of its last change, by which other processes notice it. */
  revision: number;
}

export interface Tables {
  settings: { name: string; value: string };
  key_revision: { revision: number };
  donation_links: LinksTable;
  llm_api_keys: KeysTable;
  key_holds: HoldsTable;
  key_usage_logs: LedgerTable;
  key_usage_days: UsageDaysTable;
  audit_events: AuditTable;
  pool_usage_days: PoolDaysTable;
  sign_ins: SignInRow;
  members: MembersTable;
  clients: ClientRow;
  client_revision: { revision: number };
  /** Fixed windows of rate-limit rules, by a hash of what they count. */
  rule_windows: { counter: string; tokens: number; ends_at: number };
  /** `failed_tokens` is what failed calls cost donors. It is not part of `total_tokens`. */
  member_usage_days: { day: string; member_id: string; requests: number; total_tokens: number; failed_tokens: number };
  turns: TurnRow;
  turn_messages: { message_id: string; turn_id: string };
  donor_notices: NoticesTable;
  donor_preferences: PreferencesTable;
  /** The months whose receipts have been queued. */
  receipt_months: { month: string };
}

export type KeyRow = Selectable<KeysTable>;
export type HoldRow = Selectable<HoldsTable>;
export type LedgerRow = Selectable<LedgerTable>;
export type NoticeRow = Selectable<NoticesTable>;
export type AuditRow = Selectable<AuditTable>;
