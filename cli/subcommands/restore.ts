import { SetupError } from '../../src/common/errors.js';
import { Ledger } from '../../src/pool/ledger/ledger.js';
import { type Restored, restore } from '../../src/store/backup/restore.js';
import { counted, summaryOf } from '../../src/store/backup/summary.js';
import { loadMasterKey } from '../../src/vault/master-key.js';
import { createVault } from '../../src/vault/vault.js';
import { parseFileArguments } from '../arguments.js';
import { loadSetup } from '../with-core.js';

export const help = `Usage: keypool restore FILE [--force]

Puts a backup in place, all or nothing: in PostgreSQL if KEYPOOL_DATABASE_URL is set, otherwise in SQLite.
Stop Keypool first, and give it the master key that was in use when the backup was made.
Usage, revocations and all other changes since the backup are forgotten; see docs/backup.md.

  --force   Replace existing data, after saving it in the data folder`;

function reportOf(restored: Restored, engine: string): string[] {
  const { holds, savedAs, lastActivityAt } = restored;
  const since = lastActivityAt === undefined ? '' : ` (last activity ${new Date(lastActivityAt).toISOString()})`;
  return [
    `Restored ${summaryOf(restored)} into ${engine}.`,
    ...(holds > 0 ? [`Charged in full: ${counted(holds, 'call')} that had not ended when the backup was made.`] : []),
    ...(savedAs ? [`The data that was there is saved in ${savedAs}.`] : []),
    '',
    `Usage and revocations since the backup${since} are forgotten. If the pool ran on after it:`,
    '- Keys and clients revoked since then work again. Revoke them again, and repeat pauses, blocks and lowered limits.',
    '- Tokens used since then no longer count against caps. Lower those keys’ limits, or pause them, until the month ends.',
    '- Keys and clients added since then are gone. Tell the donors.',
    'The audit channel still shows what happened.',
  ];
}

export async function run(args: string[]): Promise<void> {
  const { file, force } = parseFileArguments(args, 'restore');
  const { config, log } = loadSetup();
  const clock = Date.now;

  async function checkMasterKey(check: string): Promise<void> {
    const vault = createVault(await loadMasterKey({ source: config.masterKey, mayCreate: false, log }));
    if (vault.checkValue === check) return;
    const hint = config.masterKey.kind === 'file' ? `, which a rotation keeps as ${config.masterKey.path}.old-*` : '';
    throw new SetupError(
      `${file} was sealed with another master key, so nothing was changed; give the one that was in use when it was made${hint}.`,
    );
  }

  const restored = await restore({
    ...{ place: config, file, force, clock, checkMasterKey },
    chargeHolds: (store) => new Ledger({ store, clock }).recover(),
  });
  console.log(reportOf(restored, config.databaseUrl === undefined ? 'SQLite' : 'PostgreSQL').join('\n'));
}
