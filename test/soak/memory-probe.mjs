// Loaded into the program under test. Only after a collection can a leak be told from garbage.
let samples = 0;

process.on('SIGUSR2', () => {
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, external, rss } = process.memoryUsage();
  process.stderr.write(`memory sample ${++samples}: ${heapUsed + external} ${rss}\n`);
});
