import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../config/scratch.js';

function check(file: string, code: string) {
  const root = folderWith();
  mkdirSync(dirname(join(root, file)), { recursive: true });
  writeFileSync(join(root, file), code);
  return spawnSync(process.execPath, ['scripts/check-imports.mjs', root], { encoding: 'utf8' });
}

test('passes imports that point down or stay in their layer', () => {
  const code = "import '../store/a.js';\nimport { b } from './b.js';\nimport { z } from 'zod';";
  expect(check('src/pool/a.ts', code).status).toBe(0);
});

test.each([
  "import { a } from '../dispatch/a.js';",
  "import type {\n  A,\n} from '../../web/a.js';",
  "export * from '../jobs/a.js';",
  "await import('../../cli/a.js');",
  "import '../../test/support/a.js';",
])('fails on %j', (code) => {
  expect(check('src/pool/a.ts', code)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^src\/pool\/a.ts:\d/),
  });
});

test('fails on a folder with no layer, and on a project with no source', () => {
  expect(check('src/new/a.ts', '')).toMatchObject({ status: 1, stderr: expect.stringContaining('in no layer') });
  expect(check('README.md', '')).toMatchObject({ status: 1, stderr: expect.stringContaining('No source files') });
});
