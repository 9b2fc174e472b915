import type { MasterKeySource } from '../../src/config/types.js';
import { backUp } from '../../src/store/backup/backup.js';
import { summaryOf } from '../../src/store/backup/summary.js';
import { parseFileArguments } from '../arguments.js';
import { loadSetup } from '../with-core.js';

export const help = `Usage: keypool backup FILE [--force]

Writes a verified copy of the database as one SQLite file, also from PostgreSQL and while Keypool runs.
The keys in it stay sealed: to restore it you need the master key too, which is not in the file.

  --force   Replace FILE if it exists`;

function whereIs(source: MasterKeySource): string {
  if (source.kind === 'file') return source.path;
  return source.kind === 'ssm' ? 'the parameter in KEYPOOL_MASTER_KEY_SSM_PARAMETER' : 'KEYPOOL_MASTER_KEY';
}

export async function run(args: string[]): Promise<void> {
  const { file, force } = parseFileArguments(args, 'backup');
  const { config } = loadSetup();
  const contents = await backUp({ place: config, file, force });
  console.log(`Wrote and verified ${file}, with ${summaryOf(contents)}.`);
  console.log(
    `Restoring it needs the master key too (${whereIs(config.masterKey)}), which is not in the file; keep a copy of that in another place.`,
  );
}
