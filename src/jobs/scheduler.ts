import { once } from 'node:events';
import { join } from 'node:path';
import Bree from 'bree';
import { packageRoot } from '../common/package.js';
import type { Core } from '../dispatch/core.js';
import type { JobData } from './job-data.js';

export interface Jobs {
  /** Lets a job that is running finish. */
  stop(): Promise<void>;
}

/** Every job also runs at start, to catch up on what was missed while the process was down. Times are UTC. */
const SCHEDULES = {
  // Hourly rather than daily, so that a failed run at midnight is made up for.
  'reset-periods': '0 * * * *',
};

export async function startJobs({ core }: { core: Core }): Promise<Jobs> {
  const { log, config } = core;
  const workerData: JobData = { dataDir: config.dataDir };
  const bree = new Bree({
    // Workers are always the built files: a worker thread cannot load TypeScript.
    root: join(packageRoot, 'dist', 'src', 'jobs', 'workers'),
    jobs: Object.entries(SCHEDULES).map(([name, cron]) => ({ name, cron, timezone: 'UTC' })),
    worker: { workerData },
    logger: false,
    errorHandler: (err, { name }) => log.error({ err, job: name }, 'A job failed.'),
    workerMessageHandler: ({ name, message }) => log.info({ job: name, result: message }, 'A job ran.'),
  });
  await bree.start();
  await bree.run();

  return {
    async stop(): Promise<void> {
      await Promise.allSettled([...bree.workers.values()].map((worker) => once(worker, 'exit')));
      await bree.stop();
    },
  };
}
