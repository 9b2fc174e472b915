import { expect, test } from 'vitest';
import { refillable } from '../../web/refill.js';

test.each(['500k', '1.5 million tokens', '$2.50', 'none', 'unlimited'])('the amount %j comes back', (typed) => {
  expect(refillable(typed)).toBe(typed);
});

test.each(['sk-fake-short-1', 'fakefakex'])('%j may be a key, and does not', (typed) => {
  expect(refillable(typed)).toBe('');
});
