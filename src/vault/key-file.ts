import { createHash, randomBytes, randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { link, mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { errorCode, messageOf, SetupError } from '../common/errors.js';
import { flush } from '../common/flush.js';
import type { Log } from '../common/log.js';
import { readTextFile } from '../config/files.js';
import { MASTER_KEY_BYTES } from './vault.js';

interface KeyFileOptions {
  path: string;
  mayCreate: boolean;
  log: Log;
}

export async function readOrCreateKeyFile({ path, mayCreate, log }: KeyFileOptions): Promise<string> {
  const text = readTextFile(path);
  if (text !== undefined) return text;
  if (!mayCreate) {
    throw new SetupError(
      `The master key file ${path} is missing; restore it, or set KEYPOOL_MASTER_KEY or KEYPOOL_MASTER_KEY_SSM_PARAMETER to the master key that this database was made with.`,
    );
  }
  try {
    await createKeyFile(path);
    log.warn(
      `Made a master key in ${path}. Whoever copies the data folder can read the donated keys, and without this file they are lost. For production, keep it in AWS SSM instead (KEYPOOL_MASTER_KEY_SSM_PARAMETER).`,
    );
  } catch (cause) {
    const lostTheRace = errorCode(cause) === 'EEXIST' && readTextFile(path) !== undefined;
    if (!lostTheRace) {
      throw new SetupError(`Cannot make the master key file in KEYPOOL_DATA_DIR (${messageOf(cause)}).`, { cause });
    }
  }
  return readOrCreateKeyFile({ path, mayCreate: false, log });
}

export function draftPathOf(path: string): string {
  return `${path}.new`;
}

/** Puts the next master key on disk before anything is sealed with it. One from an interrupted rotation is kept. */
export async function draftKeyFile(path: string): Promise<string> {
  await createKeyFile(draftPathOf(path)).catch(ignoring('EEXIST'));
  return draftPathOf(path);
}

/** Makes the draft the master key, and keeps the old one for older backups. Several processes may do so at once. */
export async function promoteDraft(path: string): Promise<void> {
  const old = await readFile(path);
  if (!existsSync(draftPathOf(path))) return;
  const name = createHash('sha256').update(old).digest('hex').slice(0, 8);
  await writeFile(`${path}.old-${name}`, old, { mode: 0o600, flush: true });
  await rename(draftPathOf(path), path).catch(ignoring('ENOENT'));
  await flush(dirname(path));
}

function ignoring(code: string): (error: unknown) => void {
  return (error) => {
    if (errorCode(error) !== code) throw error;
  };
}

/** The file appears whole or not at all, and a link, unlike a rename, never replaces another process's file. */
async function createKeyFile(path: string): Promise<void> {
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  const draft = `${path}.${randomUUID()}`;
  try {
    const text = `${randomBytes(MASTER_KEY_BYTES).toString('base64')}\n`;
    await writeFile(draft, text, { mode: 0o600, flag: 'wx', flush: true });
    await link(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
  await flush(dirname(path));
}
