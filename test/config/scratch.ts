import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { SetupError } from '../../src/common/errors.js';
import { loadConfig } from '../../src/config/load.js';

type Files = Record<string, string | Uint8Array>;

/** A folder with these files, deleted after the test. */
export function folderWith(files: Files = {}) {
  const dir = mkdtempSync(join(tmpdir(), 'keypool-'));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(dir, name), content);
  return dir;
}

export const load = (env: Record<string, string> = {}, files: Files = {}) =>
  loadConfig({ env, cwd: folderWith(files) });

/** The message with which these settings are refused. */
export function faultOf(env: Record<string, string>, files: Files = {}) {
  try {
    load(env, files);
  } catch (error) {
    if (error instanceof SetupError) return error.message;
    throw error;
  }
  throw new Error('The settings were accepted.');
}
