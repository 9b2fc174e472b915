import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DAY } from '../../src/common/clock.js';
import { failureOf } from '../../src/providers/failure.js';
import { PRESETS } from '../../src/providers/presets/index.js';
import { readProviderError } from '../../src/providers/provider-error.js';
import { scrub } from '../../src/providers/scrub.js';
import { runs } from '../support/fuzz.js';
import { damaged, garbage } from '../support/garbage.js';
import { SHAPES } from './shapes/index.js';
import { KEY, NOW } from './shapes/shape.js';

const API_KEY = 'fakeNeverShownAnywhere';
const replies = Object.values(SHAPES).flatMap((shapes) => shapes.flatMap(([, { raw }]) => raw ?? []));

function failure(type: string, status: number, headers: Record<string, string>, body: unknown) {
  const error = readProviderError(status, headers, JSON.parse(JSON.stringify(body).replaceAll(KEY, API_KEY)));
  return failureOf({ preset: PRESETS.get(type) }, API_KEY, error, Date.parse(NOW));
}

test('any error is classified, with a wait that a timer can hold and without the key', () => {
  const names = fc.constantFrom('retry-after', 'retry-after-ms', 'x-ratelimit-reset-tokens', 'x-amzn-errortype');
  const values = fc.oneof(fc.string({ unit: fc.constantFrom(...'019.-e:dhms ') }), fc.double().map(String));
  const property = fc.property(
    fc.constantFrom(...PRESETS.keys()),
    fc.constantFrom(...replies.map(({ status }) => status)),
    fc.dictionary(names, values),
    fc.oneof(damaged(fc.constantFrom(...replies.map(({ body }) => body))), garbage),
    (type, status, headers, body) => {
      const { waitMs = 1, ...rest } = failure(type, status, headers, body);
      expect(Number.isInteger(waitMs) && waitMs > 0 && waitMs <= 32 * DAY).toBe(true);
      expect(JSON.stringify(rest)).not.toContain(API_KEY);
    },
  );
  fc.assert(property, runs(1, 1000));
});

test('a key is scrubbed wherever it stands', () => {
  const key = fc.string({ unit: fc.constantFrom(...'ABxyz019-_.=+/$*'), minLength: 8, maxLength: 60 });
  const property = fc.property(key, fc.array(fc.string()), fc.nat(1300), (apiKey, around, padding) => {
    expect(scrub(' '.repeat(padding) + ['', ...around, ''].join(apiKey), apiKey)).not.toContain(apiKey);
  });
  fc.assert(property, runs(1, 300));
});

test('an object where a code or a header belongs is passed over', () => {
  const odd = { toString: 1 };
  const error = { code: odd, metadata: { headers: { odd, 'X-RateLimit-Reset': Date.parse(NOW) + 5000 } } };
  expect(failure('openrouter', 429, {}, { error })).toMatchObject({ outcome: 'rate_limited', waitMs: 5000 });
});
