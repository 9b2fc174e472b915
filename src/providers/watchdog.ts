export interface WatchdogOptions {
  idleTimeoutMs: number;
  timeoutMs: number;
  signal: AbortSignal | undefined;
}

const TIMER_STEP_MS = 50;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Ends a call when the provider falls silent, the deadline passes or the caller leaves, and remembers which it was. */
export class Watchdog {
  cause: 'timeout' | 'caller_left' | undefined;
  private readonly options: WatchdogOptions;
  private readonly abort: (reason: Error) => void;
  private readonly deadline: NodeJS.Timeout;
  private idle: NodeJS.Timeout | undefined;
  private stopWaiting: ((reason: Error) => void) | undefined;
  private readonly onCallerLeft = (): void => this.end('caller_left');

  constructor(options: WatchdogOptions, abort: (reason: Error) => void) {
    this.options = options;
    this.abort = abort;
    // Node keeps a list for each duration, so timers that differ by a millisecond cost more than equal ones.
    const deadlineMs = Math.ceil(options.timeoutMs / TIMER_STEP_MS) * TIMER_STEP_MS;
    this.deadline = setTimeout(() => this.end(this.stopWaiting ? 'caller_left' : 'timeout'), deadlineMs);
    if (options.signal?.aborted) this.onCallerLeft();
    else options.signal?.addEventListener('abort', this.onCallerLeft);
  }

  expectData(idlePeriods: number): void {
    clearTimeout(this.idle);
    const silence = Math.min(this.options.idleTimeoutMs * idlePeriods, LONGEST_TIMER_MS);
    this.idle = setTimeout(() => this.stopWaiting || this.end('timeout'), silence);
  }

  sawData(): void {
    this.idle?.refresh();
  }

  /** Time that the caller takes to read is not the provider's silence. A caller that never reads has left. */
  async waitForCaller(delivery: Promise<void>): Promise<void> {
    try {
      await new Promise<void>((resolve, reject) => {
        this.stopWaiting = reject;
        delivery.then(resolve, this.onCallerLeft);
        if (this.cause) reject(new Error(this.cause));
      });
    } finally {
      this.stopWaiting = undefined;
      this.sawData();
    }
  }

  stop(): void {
    clearTimeout(this.deadline);
    clearTimeout(this.idle);
    this.options.signal?.removeEventListener('abort', this.onCallerLeft);
  }

  private end(cause: 'timeout' | 'caller_left'): void {
    this.cause ??= cause;
    const reason = new Error(cause);
    this.abort(reason);
    this.stopWaiting?.(reason);
  }
}
