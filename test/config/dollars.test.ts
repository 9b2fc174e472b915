import { expect, test } from 'vitest';
import { parseDollars } from '../../src/config/amounts.js';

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
