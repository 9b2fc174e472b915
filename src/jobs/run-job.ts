import { parentPort, workerData } from 'node:worker_threads';
import type { Config } from '../config/types.js';

export interface Job {
  config: Config;
  /** Aborts when the process wants to stop. */
  signal: AbortSignal;
}

/** A worker's whole life: it does the job and reports the result to the log. */
export async function runJob(work: (job: Job) => Promise<object>): Promise<void> {
  const { config }: Pick<Job, 'config'> = workerData;
  const cancel = new AbortController();
  parentPort?.once('message', () => cancel.abort()).unref();
  parentPort?.postMessage(await work({ config, signal: cancel.signal }));
}
