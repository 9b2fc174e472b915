import { executionAsyncResource } from 'node:async_hooks';
import { setFlagsFromString } from 'node:v8';

/**
 * After a burst, V8 can conclude that some of a request's objects are long-lived, and from then on put them in the old
 * heap. There they keep the rest of each finished request alive, which doubles the time spent collecting garbage.
 */
export function keepRequestsInYoungHeap(): void {
  setFlagsFromString('--no-allocation-site-pretenuring');
}

const keptTicks: object[] = [];

/**
 * Node makes an object for each `process.nextTick`, about ten for a request. If a full collection finds none alive, V8
 * forgets their shape, and from then on makes them the slow way. So one is kept.
 */
export function keepTicksQuick(): void {
  process.nextTick(() => keptTicks.push(executionAsyncResource()));
}

/**
 * Loading the program leaves about 40 MB that V8 can sit on for minutes. This gives it back, in a tenth of a second.
 * The inspector is Node's only way to ask for that. Its session is within the process, and opens no port.
 */
export async function releaseUnusedMemory(): Promise<void> {
  if (!process.features.inspector) return;
  const session = new (await import('node:inspector/promises')).Session();
  session.connect();
  try {
    await session.post('HeapProfiler.collectGarbage');
  } finally {
    session.disconnect();
  }
}
