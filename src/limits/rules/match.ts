import { RE2JS } from 're2js';
import { isAmong } from '../../common/addresses.js';
import { hashSecret } from '../../common/secrets.js';
import { PATTERN_PREFIX, type RuleGroup, type RuleItem } from '../../config/sections/rate-limits.js';
import type { Caller } from '../gate.js';
import { valuesOf } from './values.js';
import type { Claim } from './windows.js';

export type Matcher = (caller: Caller) => Claim | undefined;

/** What all counters of a group start with. */
export function prefixOf({ name }: RuleGroup): string {
  return `${hashSecret(name).slice(0, 16)}:`;
}

/** Neither a rule's position nor its amount is in the name, so that editing those keeps the counts. */
function counterName(prefix: string, ...parts: (string | number | boolean)[]): string {
  return prefix + hashSecret(JSON.stringify(parts));
}

function testFor({ source, perValue }: RuleItem, key: string): (value: string) => boolean {
  if (source === 'ip') return isAmong([key]);
  if (!perValue) return (value) => value === key;
  if (key === '*') return () => true;
  const pattern = RE2JS.compile(key.slice(PATTERN_PREFIX.length));
  return (value) => pattern.matcher(value).find();
}

function itemMatcher(prefix: string, item: RuleItem): Matcher {
  const { source, field, perValue } = item;
  const keys = item.keys.map(({ key, threshold }) => ({
    threshold,
    matches: testFor(item, key),
    spare: counterName(prefix, source, field, perValue, key, threshold.windowMs),
  }));
  return (caller) => {
    const values = valuesOf(caller, source, field);
    for (const { threshold, matches, spare } of keys) {
      const value = values.find(matches);
      if (value === undefined) continue;
      return { counter: perValue ? counterName(prefix, spare, value) : spare, spare, threshold };
    }
    return undefined;
  };
}

/** The first item with a matching key wins, and in it the first matching key. */
export function matcherFor(group: RuleGroup): Matcher {
  const prefix = prefixOf(group);
  const threshold = group.globalThreshold;
  if (threshold) {
    const counter = counterName(prefix, threshold.windowMs);
    return () => ({ counter, spare: counter, threshold });
  }
  const matchers = group.items.map((item) => itemMatcher(prefix, item));
  return (caller) => {
    for (const match of matchers) {
      const claim = match(caller);
      if (claim) return claim;
    }
    return undefined;
  };
}
