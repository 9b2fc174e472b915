import { expect, test } from 'vitest';
import { Bucket } from '../../src/limits/bucket.js';

test('a bucket allows three times its limit at once, and then refills evenly', () => {
  const bucket = new Bucket(60);
  expect(bucket.waitFor(180, 0)).toBe(0);
  bucket.take(180, 0);
  expect(bucket.waitFor(1, 0)).toBe(1000);
  expect(bucket.waitFor(10, 4000)).toBe(6000);
});

test('more than it holds passes once it is full, and the debt is carried', () => {
  const bucket = new Bucket(60);
  bucket.take(30, 0);
  expect(bucket.waitFor(500, 0)).toBe(30_000);
  bucket.take(500, 30_000);
  expect(bucket.waitFor(1, 30_000)).toBe(321_000);
});

test('a clock that steps back neither refills nor drains it', () => {
  const bucket = new Bucket(60);
  bucket.take(180, 100_000);
  expect(bucket.waitFor(1, 0)).toBe(1000);
});
