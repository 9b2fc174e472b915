import type { LimitChange } from '../audit/events.js';
import type { Key } from '../pool/keys/key.js';
import type { KeyLimits } from '../pool/keys/limits.js';
import { isDiscordId } from '../pool/notices/notice.js';
import type { Words } from '../wording/index.js';
import { bar, keyName, linesThatFit, moment, plain, user } from './markup.js';
import { MESSAGE_LIMIT } from './split.js';
import type { Content } from './surfaces.js';

/** Short enough that a change from one list of models to another fits in a message. */
const LONGEST_MODEL_LIST = 300;

function usageOf({ used, limits }: Key, { discord: { key: say } }: Words): string[] {
  return [
    say.today(used.today, limits.daily),
    say.thisMonth(used.thisMonth, limits.monthly),
    say.dollars(used.costThisMonth, limits.cost),
  ];
}

export function ownerName(id: string, words: Words): string {
  return isDiscordId(id) ? user(id) : words.discord.key.operator;
}

export function limitValue(name: keyof KeyLimits, value: KeyLimits[keyof KeyLimits], words: Words): string {
  return words.discord.limits.value(name, Array.isArray(value) ? [plain(value.join(', '), LONGEST_MODEL_LIST)] : value);
}

export function describeChange({ limit, from, to }: LimitChange, words: Words): string {
  const { audit, limits } = words.discord;
  return audit.change(limits.names[limit], limitValue(limit, from, words), limitValue(limit, to, words));
}

function statusOf({ status, pausedBy }: Key, { discord: { key: say } }: Words): string {
  if (status !== 'paused') return say.statuses[status];
  if (!pausedBy.donor) return say.pausedBy.moderator;
  return pausedBy.moderator ? say.pausedBy.both : say.pausedBy.donor;
}

export function describeKey(key: Key, words: Words): string {
  const say = words.discord.key;
  const status = key.backAt ? say.until(statusOf(key, words), moment(key.backAt)) : statusOf(key, words);
  const usage = usageOf(key, words).join(' · ');
  const lines = [
    `${keyName(key)} · ${ownerName(key.donorId, words)} · ${status}`,
    `${bar(key.used.today, key.limits.daily)} ${usage}`,
  ];
  if (key.status === 'invalid' || key.status === 'out_of_credit') lines.push(say.cures[key.status]);
  return lines.join('\n');
}

/** For the places where Discord shows no markup: autocomplete and files. */
export function labelKey(key: Key, words: Words): string {
  const donor = key.donorName?.replace(/\s+/g, ' ') ?? key.donorId;
  return [key.id, `${key.provider} …${key.hint}`, statusOf(key, words), donor].join(' · ');
}

/** One message: the heading and as many keys as fit. If some do not, a file lists them all. */
export function listKeys(heading: string, keys: Key[], words: Words): Content {
  const { more } = words.discord.key;
  const entries = keys.map((key) => describeKey(key, words));
  const whole = [heading, ...entries].join('\n');
  if (whole.length <= MESSAGE_LIMIT) return { content: whole };

  const shown = linesThatFit(entries, MESSAGE_LIMIT - `${heading}\n${more(keys.length)}`.length);
  const file = keys.map((key) => `${[labelKey(key, words), ...usageOf(key, words)].join(' · ')}\n`).join('');
  return {
    content: [heading, ...entries.slice(0, shown), more(keys.length - shown)].join('\n'),
    files: [{ name: 'keys.txt', attachment: Buffer.from(file) }],
  };
}
