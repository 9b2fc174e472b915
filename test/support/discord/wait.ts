import { setTimeout as sleep } from 'node:timers/promises';

/** Resolves with the first truthy value of `probe`. */
export async function waitFor<T>(probe: () => T | Promise<T>, timeoutMs = 20_000): Promise<NonNullable<T>> {
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    const value = await probe();
    if (value) return value;
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${probe}`);
    await sleep(10);
  }
}
