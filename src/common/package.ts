import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

// This file lies two folders deep in the source and three deep in dist/.
const codeRoot = dirname(dirname(dirname(fileURLToPath(import.meta.url))));

/** The folder that holds Keypool's `package.json`. */
export const packageRoot: string = existsSync(join(codeRoot, 'package.json')) ? codeRoot : dirname(codeRoot);

export const packageVersion: string = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8')).version;
