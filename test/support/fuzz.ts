const { FUZZ_SECONDS, FUZZ_SEED } = process.env;

/** How a property runs: briefly and with a fixed seed, unless `npm run fuzz` gives it time and a fresh one. */
export function runs(seed: number, numRuns: number) {
  if (!FUZZ_SECONDS) return { seed, numRuns };
  return { seed: Number(FUZZ_SEED), numRuns: 1e9, interruptAfterTimeLimit: Number(FUZZ_SECONDS) * 1000 };
}
