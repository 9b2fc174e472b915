import { onAbort } from '../common/abort.js';

export interface WatchdogOptions {
  idleTimeoutMs: number;
  timeoutMs: number;
  signal: AbortSignal | undefined;
  /** How long the reply is read on after the caller has left, unless `closing` aborts first. */
  readOnMs: number;
  closing: AbortSignal;
}

const TIMER_STEP_MS = 50;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** The connection to the provider. */
interface Line {
  readonly sent: boolean;
  abort(reason: Error): void;
}

/** Ends a call when the provider falls silent, the deadline passes or the caller has left, and remembers which came first. */
export class Watchdog {
  cause: 'timeout' | 'caller_left' | undefined;
  private readonly options: WatchdogOptions;
  private readonly line: Line;
  private readonly deadline: NodeJS.Timeout;
  private readonly stopListening: (() => void) | undefined;
  private idle: NodeJS.Timeout | undefined;
  private readingOn: NodeJS.Timeout | undefined;
  private isStopped = false;
  private stopWaiting: (() => void) | undefined;

  constructor(options: WatchdogOptions, line: Line) {
    this.options = options;
    this.line = line;
    // Node keeps a list for each duration, so timers that differ by a millisecond cost more than equal ones.
    const deadlineMs = Math.ceil(options.timeoutMs / TIMER_STEP_MS) * TIMER_STEP_MS;
    this.deadline = setTimeout(this.end, deadlineMs);
    if (options.signal?.aborted) this.onCallerLeft();
    else if (options.signal) this.stopListening = onAbort(options.signal, this.onCallerLeft);
  }

  expectData(idlePeriods: number): void {
    clearTimeout(this.idle);
    const silence = Math.min(this.options.idleTimeoutMs * idlePeriods, LONGEST_TIMER_MS);
    this.idle = setTimeout(() => this.stopWaiting || this.end(), silence);
  }

  sawData(): void {
    this.idle?.refresh();
  }

  /** Time that the caller takes to read is not the provider's silence. A caller that never reads has left. */
  async waitForCaller(delivery: Promise<void>): Promise<void> {
    await new Promise<void>((resolve) => {
      this.stopWaiting = resolve;
      delivery.then(resolve, this.onCallerLeft);
      if (this.cause) resolve();
    });
    this.stopWaiting = undefined;
    this.sawData();
  }

  stop(): void {
    clearTimeout(this.deadline);
    clearTimeout(this.idle);
    this.isStopped = true;
    this.stopListening?.();
    if (!this.readingOn) return;
    clearTimeout(this.readingOn);
    this.options.closing.removeEventListener('abort', this.end);
  }

  /** Only the end of a reply tells its usage, and closing the connection does not stop every provider's bill. */
  private readonly onCallerLeft = (): void => {
    const { readOnMs, closing } = this.options;
    if (this.cause || this.isStopped) return;
    this.cause = 'caller_left';
    this.stopWaiting?.();
    if (readOnMs === 0 || !this.line.sent || closing.aborted) {
      this.end();
    } else {
      this.readingOn = setTimeout(this.end, readOnMs);
      closing.addEventListener('abort', this.end);
    }
  };

  private readonly end = (): void => {
    this.cause ??= this.stopWaiting ? 'caller_left' : 'timeout';
    this.line.abort(new Error(this.cause));
    this.stopWaiting?.();
  };
}
