import { readFileSync, statSync } from 'node:fs';
import { messageOf, SetupError } from '../common/errors.js';
import { decodeText } from './decode.js';

const MAX_BYTES = 1024 * 1024;

/** The text of one of the operator's files, or undefined if there is no such file. */
export function readTextFile(path: string): string | undefined {
  try {
    if (statSync(path).size > MAX_BYTES) throw new Error('it is larger than 1 MB');
    return decodeText(readFileSync(path));
  } catch (cause) {
    if (errorCode(cause) === 'ENOENT') return undefined;
    throw new SetupError(`Cannot read ${path} (${messageOf(cause)}).`, { cause });
  }
}

/** The code of a system error, such as `ENOENT`. */
export function errorCode(error: unknown): unknown {
  return error instanceof Error && 'code' in error ? error.code : undefined;
}
