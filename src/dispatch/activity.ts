import type { Queue } from './queue.js';

/** What the request path is doing, for metrics. */
export class Activity {
  private readonly queue: Queue;

  constructor(queue: Queue) {
    this.queue = queue;
  }

  get queued(): number {
    return this.queue.size;
  }
}
