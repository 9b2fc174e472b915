import { expect, test } from 'vitest';
import { Roster } from '../../src/common/roster.js';

test('removing twice does not evict the one that took the place', () => {
  const roster = new Roster();
  const [first, second, third] = [{ id: 1 }, { id: 2 }, { id: 3 }];
  const place = roster.add(first);
  roster.add(second);
  roster.remove(first);
  expect(roster.add(third)).toBe(place);
  roster.remove(first, place);
  roster.remove(first);
  expect([roster.size, roster.items()]).toEqual([2, [third, second]]);
});
