import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * Every byte of every file in a folder, for searching.
 * Closing a file drops this process's locks on it, which matters if both it and another have the database open.
 */
export function bytesIn(folder: string): string {
  return readdirSync(folder)
    .map((name) => readFileSync(join(folder, name), 'latin1'))
    .join('\n');
}
