import { expect, test } from 'vitest';
import { soak, timeAllowedFor } from './soak.js';

const requests = 1500;

// The time limit leaves room to wait for midnight first.
test('a short soak breaks no promise', { timeout: 3 * timeAllowedFor(requests) }, async () => {
  const checks = await soak({ requests, seed: 1 });
  expect(checks.filter(({ broken }) => broken.length > 0)).toEqual([]);
});
