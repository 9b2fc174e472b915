import { onTestFinished } from 'vitest';
import { openTestPool, type TestPool, type TestPoolOptions } from './pool.js';

/** A pool that is closed when the running test ends. */
export async function usePool(options?: TestPoolOptions): Promise<TestPool> {
  const pool = await openTestPool(options);
  onTestFinished(() => pool.close());
  return pool;
}
