import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { packageRoot } from '../../src/common/package.js';
import { folderWith } from '../config/scratch.js';
import { DONOR_ID } from '../support/pool.js';
import { sandbox } from './sandbox.js';

/** Packs the project and unpacks it elsewhere, with links to its declared dependencies and no others. */
function install() {
  const dir = folderWith();
  const pack = ['pack', '--ignore-scripts', '--offline', '--no-update-notifier', '--pack-destination', dir];
  // npm 10 runs `prepare` even so, which would rewrite dist/ under the other tests; `true` is a shell that does nothing.
  execFileSync('npm', [...pack, '--script-shell=true'], { cwd: packageRoot, stdio: 'pipe' });
  execFileSync('tar', ['-xzf', readdirSync(dir)[0]], { cwd: dir });

  const root = join(dir, 'package');
  const { bin, dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  for (const name of Object.keys(dependencies)) {
    const link = join(root, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(packageRoot, 'node_modules', name), link);
  }
  return join(root, bin.keypool);
}

test('the packed program serves the form with its stylesheets, and runs its workers', async () => {
  const main = install();
  expect(readFileSync(main, 'utf8')).toMatch(/^#!\/usr\/bin\/env node\n/);
  const box = await sandbox({ main });
  const keypool = await box.start();
  await keypool.waitFor(/"job":"reset-periods".*A job ran/);

  const link = (await box.run(['link', '--donor', DONOR_ID])).stdout.trim();
  const form = await (await fetch(link)).text();
  expect(form).toContain('name="api_key"');
  const stylesheets = [...form.matchAll(/href="([^"]+\.css[^"]*)"/g)].map(([, href]) => new URL(href, link));
  expect(stylesheets).not.toEqual([]);
  for (const url of stylesheets) {
    const response = await fetch(url);
    expect([response.status, response.headers.get('content-type')]).toEqual([200, expect.stringMatching(/^text\/css/)]);
  }
  expect(await keypool.stop()).toMatchObject({ code: 0, stderr: '' });
});
