import { once } from 'node:events';
import { join } from 'node:path';
import Bree from 'bree';
import { SECOND } from '../common/clock.js';
import { packageRoot } from '../common/package.js';
import type { Core } from '../core/core.js';
import { keysDueForCheck } from '../pool/keys/recheck-run.js';

/** Times are UTC. */
const SCHEDULES = {
  // Hourly rather than daily, so that a failed run at midnight is made up for.
  'reset-periods': '0 * * * *',
  prune: '37 * * * *',
  'recheck-keys': '17 0,6,12,18 * * *',
};

/** This job has no schedule, since a worker costs far more than the query that tells whether one is needed. */
const DUE_CHECKS = 'recheck-due-keys';
const LOOK_FOR_DUE_CHECKS_MS = 15 * SECOND;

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
    jobs: [
      ...Object.entries(SCHEDULES).map(([name, cron]) => ({ name, cron, timezone: 'UTC' })),
      { name: DUE_CHECKS, timeout: false },
    ],
    // Copied when a worker starts, so each run has the settings then in force.
    worker: { workerData: { config } },
    logger: false,
    errorHandler: (err, { name }) => log.error({ err, job: name }, 'A job failed.'),
    workerMessageHandler: ({ name, message }) => log.info({ job: name, result: message }, 'A job ran.'),
  });
  await bree.start();
  // It catches up on a midnight that passed while the process was down.
  await bree.run('reset-periods');

  async function startDueChecks(): Promise<void> {
    try {
      if (bree.workers.has(DUE_CHECKS)) return;
      // Workers go by the real time.
      if ((await keysDueForCheck(core.store.db, Date.now())).length > 0) await bree.run(DUE_CHECKS);
    } catch (err) {
      log.error({ err, job: DUE_CHECKS }, 'A job failed.');
    }
  }
  let looking = startDueChecks();
  const timer = setInterval(() => {
    looking = looking.then(startDueChecks);
  }, LOOK_FOR_DUE_CHECKS_MS);

  return {
    run: (name) => bree.run(name),
    async stop(): Promise<void> {
      clearInterval(timer);
      await looking;
      const workers = [...bree.workers.values()];
      for (const worker of workers) worker.postMessage('cancel');
      await Promise.allSettled(workers.map((worker) => once(worker, 'exit')));
      await bree.stop();
    },
  };
}
