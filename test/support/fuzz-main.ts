import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { packageRoot } from '../../src/common/package.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seconds: { type: 'string', default: '5' }, seed: { type: 'string', default: String(randomInt(2 ** 31)) } },
});
const seconds = Number(values.seconds);
const files = readdirSync(join(packageRoot, 'test'), { recursive: true, encoding: 'utf8' })
  .map((name) => join('test', name))
  .filter((file) => file.endsWith('.test.ts') && readFileSync(join(packageRoot, file), 'utf8').includes('/fuzz.js'))
  .filter((file) => positionals.length === 0 || positionals.some((part) => file.includes(part)));
if (!(seconds > 0) || !/^-?\d+$/.test(values.seed) || files.length === 0) {
  console.error('Usage: npm run fuzz -- [--seconds PER_PROPERTY] [--seed WHOLE_NUMBER] [PART_OF_A_TEST_PATH ...]');
  process.exit(2);
}

console.log(`Fuzzing ${files.length} files. To repeat it: npm run fuzz -- --seconds ${seconds} --seed ${values.seed}`);
const vitest = join(packageRoot, 'node_modules/vitest/vitest.mjs');
const args = [vitest, 'run', '--project=sqlite', `--testTimeout=${Math.ceil(seconds + 60) * 1000}`, ...files];
const env = { ...process.env, FUZZ_SECONDS: values.seconds, FUZZ_SEED: values.seed };
process.exitCode = spawnSync(process.execPath, args, { cwd: packageRoot, env, stdio: 'inherit' }).status ?? 1;
