import type { Key } from '../pool/keys/key.js';
import type { Words } from '../wording/index.js';
import { bar, keyName, linesThatFit, moment, user } from './markup.js';
import { MESSAGE_LIMIT } from './split.js';
import type { Content } from './surfaces.js';

function usageOf({ used, limits }: Key, { discord: { key: say } }: Words): [today: string, thisMonth: string] {
  return [say.today(used.today, limits.daily), say.thisMonth(used.thisMonth, limits.monthly)];
}

export function describeKey(key: Key, words: Words): string {
  const say = words.discord.key;
  const status = key.backAt ? say.until(say.statuses[key.status], moment(key.backAt)) : say.statuses[key.status];
  const usage = usageOf(key, words).join(' · ');
  return `${keyName(key)} · ${user(key.donorId)} · ${status}\n${bar(key.used.today, key.limits.daily)} ${usage}`;
}

/** For the places where Discord shows no markup: autocomplete and files. */
export function labelKey(key: Key, words: Words): string {
  const donor = key.donorName?.replace(/\s+/g, ' ') ?? key.donorId;
  return [key.id, `${key.provider} …${key.hint}`, words.discord.key.statuses[key.status], donor].join(' · ');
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
