import { parseArgs } from 'node:util';
import { soak } from './soak.js';

/** Fewer cannot meet every fault. */
const FEWEST_REQUESTS = 1500;
const COMPLAINTS_SHOWN = 5;

const { values } = parseArgs({
  options: { requests: { type: 'string', default: '100000' }, seed: { type: 'string', default: '1' } },
});
const [requests, seed] = [Number(values.requests), Number(values.seed)];
if (!Number.isInteger(requests) || requests < FEWEST_REQUESTS || !Number.isInteger(seed)) {
  console.error(`--requests takes a whole number of at least ${FEWEST_REQUESTS}, and --seed any whole number.`);
  process.exit(2);
}

const seconds = () => `${Math.round(performance.now() / 1000)} s`;
const checks = await soak({ requests, seed, report: (progress) => console.error(`${seconds()}: ${progress}`) });

console.log(`\n${requests} requests with seed ${seed} in ${seconds()}\n`);
for (const { name, seen, broken } of checks) {
  console.log(`${broken.length > 0 ? 'BROKEN' : 'ok    '}  ${name.padEnd(30)}  ${seen}`);
  for (const complaint of broken.slice(0, COMPLAINTS_SHOWN)) console.log(`          ${complaint.slice(0, 300)}`);
  if (broken.length > COMPLAINTS_SHOWN) console.log(`          and ${broken.length - COMPLAINTS_SHOWN} more`);
}
process.exitCode = checks.some(({ broken }) => broken.length > 0) ? 1 : 0;
