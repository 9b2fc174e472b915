export interface Repeater {
  /** Resolves once a run that is under way has ended. */
  stop(): Promise<void>;
}

/** Runs a task again and again, never twice at once. It does not keep the process alive. */
export function repeat(pauseMs: number, task: () => Promise<unknown>, onError: (error: unknown) => void): Repeater {
  let running: Promise<unknown> | undefined;
  const timer = setInterval(() => {
    running ??= task()
      .catch(onError)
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
