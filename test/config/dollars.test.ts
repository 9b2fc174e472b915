import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseDollars } from '../../src/config/amounts.js';
import { runs } from '../support/fuzz.js';

test.each([
  ['5', 5e9],
  [' $ 5 ', 5e9],
  ['US$5', 5e9],
  ['5 dollars', 5e9],
  ['＄５', 5e9],
  ['2.5', 2.5e9],
  ['2,50 USD', 2.5e9],
  ['.07', 7e7],
  ['1,000', 1e12],
  ['1 000.10', 1_000_100_000_000],
  ['1 200,75', 1_200_750_000_000],
  ['1.200,75', 1_200_750_000_000],
  ['None', null],
  [`${' '.repeat(64)}25`, 25e9],
])('reads %j', (text, nanodollars) => {
  expect(parseDollars(text)).toBe(nanodollars);
});

test.each(['', '$', '.', '-5', '1.000', '0.001', '5k', '€5', '1e3', '1,00,0', `5${' '.repeat(70)}000`])(
  'refuses %j',
  (text) => {
    expect(() => parseDollars(text, 'cap')).toThrow(expect.objectContaining({ code: 'invalid_request', field: 'cap' }));
  },
);

test('reads any sum as it is written in dollars, to the cent', () => {
  const property = fc.property(fc.nat(100_000_000), fc.boolean(), (cents, useGrouping) => {
    const written = (cents / 100).toLocaleString('en-US', { style: 'currency', currency: 'USD', useGrouping });
    expect(parseDollars(written)).toBe(cents * 1e7);
  });
  fc.assert(property, runs(1, 200));
});

test('any text is refused, or is a sum with the digits that were typed', () => {
  const digits = (text: string) => text.replace(/\D/g, '').replace(/^0+|0+$/g, '');
  const property = fc.property(fc.string({ unit: fc.constantFrom(...'00159.,$ -e'), maxLength: 8 }), (text) => {
    let sum: number | null;
    try {
      sum = parseDollars(text);
    } catch (error) {
      return void expect(error).toMatchObject({ code: 'invalid_request' });
    }
    expect(text).toMatch(/^[^-e]*\d[^-e]*$/);
    expect(digits(String(sum))).toBe(digits(text));
  });
  fc.assert(property, runs(1, 500));
});
