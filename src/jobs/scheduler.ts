import { once } from 'node:events';
import { join } from 'node:path';
import Bree from 'bree';
import { packageRoot } from '../common/package.js';
import type { Core } from '../dispatch/core.js';

/** Times are UTC. */
const SCHEDULES = {
  // Hourly rather than daily, so that a failed run at midnight is made up for.
  'reset-periods': '0 * * * *',
  prune: '37 * * * *',
  'recheck-keys': '17 0,6,12,18 * * *',
};

export interface Jobs {
  /** Starts a job now, outside its schedule. */
  run(name: keyof typeof SCHEDULES): Promise<void>;
  /** Asks running jobs to wind down, and waits for them. */
  stop(): Promise<void>;
}

export async function startJobs({ core }: { core: Core }): Promise<Jobs> {
  const { log, config } = core;
  const bree = new Bree({
    // Workers are always the built files: a worker thread cannot load TypeScript.
    root: join(packageRoot, 'dist', 'src', 'jobs', 'workers'),
    jobs: Object.entries(SCHEDULES).map(([name, cron]) => ({ name, cron, timezone: 'UTC' })),
    worker: { workerData: { config } },
    logger: false,
    errorHandler: (err, { name }) => log.error({ err, job: name }, 'A job failed.'),
    workerMessageHandler: ({ name, message }) => log.info({ job: name, result: message }, 'A job ran.'),
  });
  await bree.start();
  // It catches up on a midnight that passed while the process was down.
  await bree.run('reset-periods');

  return {
    run: (name) => bree.run(name),
    async stop(): Promise<void> {
      const workers = [...bree.workers.values()];
      for (const worker of workers) worker.postMessage('cancel');
      await Promise.allSettled(workers.map((worker) => once(worker, 'exit')));
      await bree.stop();
    },
  };
}
