import { SetupError } from '../common/errors.js';
import type { Log } from '../common/log.js';
import type { MasterKeySource } from '../config/types.js';
import { readOrCreateKeyFile } from './key-file.js';
import { readSecureString } from './ssm.js';

export interface MasterKeyOptions {
  source: MasterKeySource;
  /** Whether a missing key file may be made: only while no database depends on an earlier one. */
  mayCreate: boolean;
  log: Log;
}

/** Reads the master key from its one source. A source that fails is never replaced by another. */
export async function loadMasterKey({ source, mayCreate, log }: MasterKeyOptions): Promise<Buffer> {
  switch (source.kind) {
    case 'ssm':
      return decodeMasterKey(await readSecureString(source), 'The parameter in KEYPOOL_MASTER_KEY_SSM_PARAMETER');
    case 'environment':
      return decodeMasterKey(source.value, 'KEYPOOL_MASTER_KEY');
    case 'file':
      return decodeMasterKey(await readOrCreateKeyFile({ path: source.path, mayCreate, log }), source.path);
  }
}

function decodeMasterKey(text: string, origin: string): Buffer {
  const value = text.trim();
  if (/^[\da-f]{64}$/i.test(value)) return Buffer.from(value, 'hex');
  if (/^[\w+/-]{43}=?$/.test(value)) return Buffer.from(value, 'base64');
  throw new SetupError(`${origin} must hold 32 bytes in base64 or hex, as "openssl rand -base64 32" prints them.`);
}
