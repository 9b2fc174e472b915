// Rule groups, in the format of Higress's ai-token-ratelimit plugin.
import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';
import { RE2JS, RE2JSException } from 're2js';
import { z } from 'zod';
import { DAY, HOUR, MINUTE, SECOND } from '../../common/clock.js';
import { amount, DISCORD_ID, optional, section, text, yesOrNo } from '../fields.js';

export interface Threshold {
  tokens: number;
  windowMs: number;
}

export type RuleSource = 'header' | 'param' | 'cookie' | 'consumer' | 'ip' | 'role' | 'channel';

export interface RuleItem {
  source: RuleSource;
  /** The name of the header (in lower case), parameter or cookie. Empty where there is none. */
  field: string;
  /** Whether keys are patterns or ranges, with a count for each value. */
  perValue: boolean;
  keys: { key: string; threshold: Threshold }[];
}

export interface RuleRedis {
  host: string;
  port: number;
  username: string | undefined;
  password: string | undefined;
  timeoutMs: number;
  database: number;
}

export interface RuleGroup {
  name: string;
  /** A group has either this or items. */
  globalThreshold: Threshold | undefined;
  items: RuleItem[];
  rejectedCode: number;
  rejectedMessage: string | undefined;
  showQuota: boolean;
  redis: RuleRedis | undefined;
}

export const PATTERN_PREFIX = 'regexp:';

const WINDOWS = { token_per_second: SECOND, token_per_minute: MINUTE, token_per_hour: HOUR, token_per_day: DAY };

const SOURCES = {
  limit_by_header: 'header',
  limit_by_param: 'param',
  limit_by_cookie: 'cookie',
  limit_by_consumer: 'consumer',
  limit_by_role: 'role',
  limit_by_channel: 'channel',
  limit_by_per_header: 'header',
  limit_by_per_param: 'param',
  limit_by_per_cookie: 'cookie',
  limit_by_per_consumer: 'consumer',
  limit_by_per_channel: 'channel',
  limit_by_per_ip: 'ip',
} satisfies Record<string, RuleSource>;

const HTTP_NAME = /^[\w!#$%&'*+.^`|~-]+$/;

// Object.keys and Object.fromEntries forget the names that these two keep.
const namesOf = <Name extends string>(table: Record<Name, unknown>): Name[] => Object.keys(table) as Name[];
const shapeOf = <Name extends string, T>(table: Record<Name, unknown>, field: T): Record<Name, T> =>
  Object.fromEntries(namesOf(table).map((name) => [name, field])) as Record<Name, T>;

function fault(context: z.RefinementCtx, path: (string | number)[], message: string): never {
  context.addIssue({ code: 'custom', path, message });
  return z.NEVER;
}

/** The one of `names` that is set. With none or several, it reports the fault. */
function onlyOne<Name extends string>(
  names: Name[],
  settings: Partial<Record<NoInfer<Name>, unknown>>,
  context: z.RefinementCtx,
): Name | undefined {
  const [first, second] = names.filter((name) => settings[name] !== undefined);
  if (first !== undefined && second === undefined) return first;
  if (second === undefined) fault(context, [], `needs one of ${names.join(', ')}.`);
  else fault(context, [second], `cannot be used together with ${first}; keep one of them.`);
  return undefined;
}

function listOf<T>(entry: z.ZodType<T>, what: string): z.ZodType<T[]> {
  const rule = `must be a list of one or more ${what}, each starting with "- ".`;
  return z.array(entry, rule).min(1, rule);
}

const untrimmed = z.string('must be one value; put it in quotes.');
const thresholds = shapeOf(WINDOWS, optional(amount(1, 10 ** 15)));

function thresholdOf(
  settings: Partial<Record<keyof typeof WINDOWS, number | undefined>>,
  context: z.RefinementCtx,
): Threshold {
  const name = onlyOne(namesOf(WINDOWS), settings, context);
  const tokens = name && settings[name];
  return name && tokens ? { tokens, windowMs: WINDOWS[name] } : z.NEVER;
}

function patternFault(key: string): string | undefined {
  if (key === '*') return undefined;
  if (!key.startsWith(PATTERN_PREFIX)) return `must be "*" or start with "${PATTERN_PREFIX}" in a limit_by_per_ item.`;
  try {
    RE2JS.compile(key.slice(PATTERN_PREFIX.length));
    return undefined;
  } catch (error) {
    if (!(error instanceof RE2JSException)) throw error;
    return 'is not a valid RE2 pattern; check its brackets, and use no look-around or back-reference.';
  }
}

function keyFault({ source, perValue }: RuleItem, key: string): string | undefined {
  if (source === 'ip') {
    const isValid = isIP(key.replace(/\/.*/, '')) !== 0 && (ipaddr.isValid(key) || ipaddr.isValidCIDR(key));
    return isValid ? undefined : 'must be an IP address or a CIDR, such as 192.0.2.0/24.';
  }
  if (perValue) return patternFault(key);
  const needsId = source === 'role' || source === 'channel';
  return needsId && !DISCORD_ID.test(key) ? 'must be a Discord id of 17 to 20 digits.' : undefined;
}

function fieldOf(source: RuleSource, written: string, refuse: (message: string) => never): string {
  if (source === 'param') return written || refuse('must name a query parameter.');
  if (source === 'cookie') return HTTP_NAME.test(written) ? written : refuse('must name a cookie.');
  const name = written.toLowerCase();
  if (source === 'header') return HTTP_NAME.test(name) ? name : refuse('must name a header.');
  if (source !== 'ip' || name === 'from-remote-addr') return '';
  const header = /^from-header-(.+)$/.exec(name)?.[1] ?? '';
  return HTTP_NAME.test(header) ? header : refuse('must be from-remote-addr, or from-header- and a header’s name.');
}

const limitKey = section({ key: text, ...thresholds }).transform((settings, context) => ({
  key: settings.key,
  threshold: thresholdOf(settings, context),
}));

// Unlike other settings, a source that is left blank is set: `limit_by_consumer` has nothing to name.
const item = section({ ...shapeOf(SOURCES, untrimmed.nullish()), limit_keys: listOf(limitKey, 'keys') }).transform(
  (settings, context): RuleItem => {
    const name = onlyOne(namesOf(SOURCES), settings, context);
    if (name === undefined) return z.NEVER;
    const source = SOURCES[name];
    const field = fieldOf(source, settings[name]?.trim() ?? '', (message) => fault(context, [name], message));
    const result = { source, field, perValue: name.startsWith('limit_by_per_'), keys: settings.limit_keys };
    for (const [index, { key }] of result.keys.entries()) {
      const message = keyFault(result, key);
      if (message) fault(context, ['limit_keys', index, 'key'], message);
    }
    return result;
  },
);

const redis = section({
  service_name: text,
  service_port: optional(amount(1, 65_535)),
  username: optional(text),
  password: optional(untrimmed),
  timeout: optional(amount(1, HOUR)),
  database: optional(amount(0, 1_000_000)),
}).transform(
  ({ service_name: host, service_port: port, username, password, timeout = SECOND, database = 0 }): RuleRedis => ({
    ...{ host, username, password, database },
    port: port ?? (host.endsWith('.static') ? 80 : 6379),
    timeoutMs: timeout,
  }),
);

const group = section({
  rule_name: text,
  global_threshold: optional(section(thresholds).transform(thresholdOf)),
  rule_items: optional(listOf(item, 'items')),
  rejected_code: optional(amount(200, 599)),
  rejected_msg: optional(untrimmed),
  show_limit_quota_header: optional(yesOrNo),
  redis: optional(redis),
}).transform((settings, context): RuleGroup => {
  onlyOne(['global_threshold', 'rule_items'], settings, context);
  return {
    name: settings.rule_name,
    globalThreshold: settings.global_threshold,
    items: settings.rule_items ?? [],
    rejectedCode: settings.rejected_code ?? 429,
    rejectedMessage: settings.rejected_msg,
    showQuota: settings.show_limit_quota_header ?? false,
    redis: settings.redis,
  };
});

export const rateLimits = optional(z.array(group, 'must be a list of rule groups, each starting with "- ".')).transform(
  (groups = [], context): RuleGroup[] => {
    const names = groups.map(({ name }) => name);
    const repeat = names.findIndex((name, index) => names.indexOf(name) < index);
    return repeat < 0 ? groups : fault(context, [repeat, 'rule_name'], 'is already the name of another group.');
  },
);
