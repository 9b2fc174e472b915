import { SetupError } from '../common/errors.js';
import type { Log } from '../common/log.js';
import { readTextFile } from '../config/files.js';
import type { MasterKeySource } from '../config/types.js';
import { draftPathOf, promoteDraft, readOrCreateKeyFile } from './key-file.js';
import { readSecureString } from './ssm.js';
import { createVault, type Vault } from './vault.js';

export interface MasterKeyOptions {
  source: MasterKeySource;
  /** Whether a missing key file may be made: only while no database depends on an earlier one. */
  mayCreate: boolean;
  log: Log;
  /** How the variables that name this source begin. */
  prefix?: 'KEYPOOL_' | 'KEYPOOL_NEW_';
}

export class MasterKeyMismatch extends SetupError {
  /** The check value of the master key that the database wants. */
  readonly stored: string;

  constructor(source: MasterKeySource, stored: string) {
    super(
      `The master key from ${nameOf(source)} does not match the database; give the key that sealed it (nothing was changed).`,
    );
    this.stored = stored;
  }
}

function nameOf(source: MasterKeySource, prefix = 'KEYPOOL_'): string {
  if (source.kind === 'file') return source.path;
  return source.kind === 'ssm' ? `${prefix}MASTER_KEY_SSM_PARAMETER` : `${prefix}MASTER_KEY`;
}

/** The vault that matches a database's check value, which a new database does not have yet. */
export async function openVault(options: {
  source: MasterKeySource;
  stored: string | undefined;
  log: Log;
}): Promise<Vault> {
  const { source, stored, log } = options;
  if (source.kind === 'file') await finishRotation(source.path, stored);
  const vault = createVault(await loadMasterKey({ source, mayCreate: stored === undefined, log }));
  if (stored !== undefined && stored !== vault.checkValue) throw new MasterKeyMismatch(source, stored);
  return vault;
}

/** A rotation that was interrupted after its commit has left the database's master key in the draft. */
async function finishRotation(path: string, stored: string | undefined): Promise<void> {
  const draft = readTextFile(draftPathOf(path));
  if (draft && createVault(decodeMasterKey(draft, draftPathOf(path))).checkValue === stored) await promoteDraft(path);
}

/** Reads the master key from its one source. A source that fails is never replaced by another. */
export async function loadMasterKey({ source, mayCreate, log, prefix }: MasterKeyOptions): Promise<Buffer> {
  const name = nameOf(source, prefix);
  switch (source.kind) {
    case 'ssm':
      return decodeMasterKey(await readSecureString({ ...source, setting: name }), `The parameter in ${name}`);
    case 'environment':
      return decodeMasterKey(source.value, name);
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
