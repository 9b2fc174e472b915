let ending: Promise<void> | undefined;

/**
 * Resolves once the event loop has read every connection that is ready. All who wait for it then take their next steps
 * side by side, while the code of each step is in the processor's cache. A lone request hardly waits.
 */
export function endOfTurn(): Promise<void> {
  ending ??= new Promise((resolve) => {
    setImmediate(() => {
      ending = undefined;
      resolve();
    });
  });
  return ending;
}
