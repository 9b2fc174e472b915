import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { packageRoot } from '../../src/common/package.js';

test('the demo says what is simulated, shows the whole job and exits', async () => {
  const { stdout } = await promisify(execFile)('npm', ['run', 'demo'], { cwd: packageRoot, timeout: 55_000 });
  expect(stdout).toMatch(/simulated.*Donate.*HTTP 200.*Ask.*Failover.*reached their caps.*resets.*marked invalid/s);
});
