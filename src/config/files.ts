import { readFileSync, statSync } from 'node:fs';
import { errorCode, messageOf, SetupError } from '../common/errors.js';
import { decodeText, lineInOtherEncoding } from './decode.js';

const MAX_BYTES = 1024 * 1024;

/** The text of one of the operator's files, or undefined if there is no such file. */
export function readTextFile(path: string): string | undefined {
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) throw new Error('it is a folder');
    if (stats.size > MAX_BYTES) throw new Error('it is larger than 1 MB');
    const bytes = readFileSync(path);
    const line = lineInOtherEncoding(bytes);
    if (line) throw new Error(`line ${line} is in an unknown encoding; save the file as UTF-8`);
    return decodeText(bytes);
  } catch (cause) {
    if (errorCode(cause) === 'ENOENT') return undefined;
    throw new SetupError(`Cannot read ${path} (${messageOf(cause)}).`, { cause });
  }
}
