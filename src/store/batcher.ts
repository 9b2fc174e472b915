import { setImmediate as nextTurn } from 'node:timers/promises';
import { StoreUnavailable } from './store.js';

interface Pending<Job, Result> {
  job: Job;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

/** A request takes a few turns of the event loop from one write to its next, even when nothing makes it wait. */
const QUIET_TURNS = 3;
const MOST_TURNS = 24;

export interface BatcherOptions {
  /**
   * Batches of at most this many jobs are started without waiting for the last one's end. Where this is not set, one
   * batch runs at a time, and the next takes all that has come meanwhile.
   */
  overlappingJobs?: number | undefined;
}

/** A commit costs a disk flush however much it holds, so jobs that arrive together share one. */
export class Batcher<Job, Result> {
  private readonly commit: (jobs: Job[]) => Promise<Result[]>;
  private readonly overlappingJobs: number | undefined;
  private readonly waiting: Pending<Job, Result>[] = [];
  private flushing: Promise<void> | undefined;

  /** `commit` does all of its jobs or none, and returns their results in order. */
  constructor(commit: (jobs: Job[]) => Promise<Result[]>, { overlappingJobs }: BatcherOptions = {}) {
    this.commit = commit;
    this.overlappingJobs = overlappingJobs;
  }

  add(job: Job): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ job, resolve, reject });
      this.flushing ??= this.flush();
    });
  }

  /** Resolves when no job is waiting. Overlapping batches may still be running then. */
  async drained(): Promise<void> {
    await this.flushing;
  }

  private async flush(): Promise<void> {
    const { waiting, overlappingJobs } = this;
    const mostJobs = overlappingJobs ?? Number.POSITIVE_INFINITY;
    while (waiting.length > 0) {
      await this.gather(mostJobs);
      const running = this.run(waiting.splice(0, mostJobs));
      if (!overlappingJobs) await running;
    }
    this.flushing = undefined;
  }

  /**
   * Collects jobs until a few turns of the event loop bring no more. So batches grow under load, and a lone job hardly
   * waits.
   */
  private async gather(mostJobs: number): Promise<void> {
    for (let turns = 0, quiet = 0; turns < MOST_TURNS && quiet < QUIET_TURNS; turns++) {
      const seen = this.waiting.length;
      await nextTurn();
      if (this.waiting.length >= mostJobs) return;
      quiet = this.waiting.length > seen ? 0 : quiet + 1;
    }
  }

  private async run(batch: Pending<Job, Result>[]): Promise<void> {
    try {
      const results = await this.commit(batch.map(({ job }) => job));
      for (const [index, result] of results.entries()) batch[index]?.resolve(result);
    } catch (error) {
      if (batch.length === 1 || error instanceof StoreUnavailable) {
        for (const { reject } of batch) reject(error);
        return;
      }
      // The batch failed. Each job runs alone, so that one job's error does not fail the others.
      for (const pending of batch) await this.run([pending]);
    }
  }
}
