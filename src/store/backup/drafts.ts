import { existsSync } from 'node:fs';
import { link, mkdtemp, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { errorCode } from '../../common/errors.js';
import { flush } from '../../common/flush.js';

/** What SQLite keeps beside a database. */
export const SIDE_FILES = ['-wal', '-shm', '-journal'];

/** Lends an empty private file in that folder's file system, and afterwards removes it and its side files. */
export async function withDraft<Result>(folder: string, work: (draft: string) => Promise<Result>): Promise<Result> {
  const scratch = await mkdtemp(join(folder, '.keypool-draft-'));
  try {
    const draft = join(scratch, 'draft.db');
    await writeFile(draft, '', { mode: 0o600 });
    return await work(draft);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

/** A link, unlike a rename, never replaces a file. Memory sticks and some network drives have no links. */
async function placeAnew(draft: string, file: string): Promise<void> {
  try {
    await link(draft, file);
  } catch (error) {
    if (errorCode(error) === 'EEXIST' || existsSync(file)) throw error;
    await rename(draft, file);
  }
}

/** The file appears whole or not at all, also across a power cut. */
export async function publish(draft: string, file: string, { replace }: { replace: boolean }): Promise<void> {
  await flush(draft);
  await (replace ? rename(draft, file) : placeAnew(draft, file));
  await flush(dirname(file));
}
