import fc from 'fast-check';

/** Any JSON, and often the values that trip up conversions and look-ups. */
export const garbage = fc.oneof(
  fc.constantFrom(null, '', 0, -1, 1.5, 1e308, 2 ** 32, true, [], {}, [null], [[]], { toString: 1, valueOf: 1 }),
  fc.constantFrom('constructor', '__proto__', 'toString', '\ud800', 'a\r\n\r\ndata: b'),
  fc.jsonValue({ maxDepth: 2 }),
);

type Place = [holder: Record<string, unknown>, field: string];

function placesIn(value: unknown): Place[] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([field, inner]): Place[] => [[Object(value), field], ...placesIn(inner)]);
}

/** A good value with up to three of its parts dropped, swapped or replaced, which gets further than pure garbage. */
export function damaged<Value>(good: fc.Arbitrary<Value>): fc.Arbitrary<Value> {
  const blow = fc.tuple(fc.noBias(fc.nat()), fc.constantFrom('replace', 'replace', 'drop', 'swap'), garbage, fc.nat());
  return fc.tuple(good, fc.array(blow, { maxLength: 3 })).map(([value, blows]) => {
    const copy = JSON.parse(JSON.stringify(value));
    for (const [at, how, junk, from] of blows) {
      const places = placesIn(copy);
      if (places.length === 0) break;
      const [[holder, field], [other, otherField]] = [places[at % places.length], places[from % places.length]];
      holder[field] = how === 'drop' ? undefined : structuredClone(how === 'swap' ? other[otherField] : junk);
    }
    return JSON.parse(JSON.stringify(copy));
  });
}
