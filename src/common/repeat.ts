import { MINUTE } from './clock.js';
import { messageOf } from './errors.js';

export interface Repeater {
  /** Resolves once a run that is under way has ended. */
  stop(): Promise<void>;
}

/**
 * Runs a task again and again, never twice at once. It does not keep the process alive.
 * While it keeps failing in the same way, that is reported once a minute.
 */
export function repeat(pauseMs: number, task: () => Promise<unknown>, onError: (error: unknown) => void): Repeater {
  let running: Promise<unknown> | undefined;
  let reported: { message: string; at: number } | undefined;

  function succeeded(): void {
    reported = undefined;
  }

  function failed(error: unknown): void {
    const failure = { message: messageOf(error), at: performance.now() };
    if (failure.message === reported?.message && failure.at - reported.at < MINUTE) return;
    reported = failure;
    onError(error);
  }

  const timer = setInterval(() => {
    running ??= task()
      .then(succeeded, failed)
      .finally(() => {
        running = undefined;
      });
  }, pauseMs).unref();
  return {
    async stop(): Promise<void> {
      clearInterval(timer);
      await running;
    },
  };
}
