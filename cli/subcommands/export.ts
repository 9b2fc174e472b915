import { z } from 'zod';
import { DAY } from '../../src/common/clock.js';
import { csvLine } from '../../src/common/csv.js';
import { errorCode } from '../../src/common/errors.js';
import { ENTRY_FIELDS, type Entry, readEntries } from '../../src/pool/reports/ledger-export.js';
import { requireFormat, requireStore } from '../../src/store/backup/backup.js';
import { withStore } from '../../src/store/open.js';
import { parseArguments } from '../arguments.js';
import { UsageError } from '../failure.js';
import { loadSetup } from '../with-core.js';

export const help = `Usage: keypool export [--format csv|json] [--since WHEN] [--until WHEN]

Prints the usage ledger: one row for each call to a provider, with its donor, caller, tokens and cost.

  --format   csv (the default), or json for one array
  --since    Only calls that began on or after this day, or at or after this time
  --until    Only calls that began on or before this day, or before this time

WHEN is a day such as 2026-03-31 or a time such as 2026-03-31T18:00, in UTC unless it has an offset.`;

type Pieces = AsyncIterable<Entry[]>;

async function* asCsv(pieces: Pieces): AsyncGenerator<string> {
  yield csvLine([...ENTRY_FIELDS]);
  for await (const entries of pieces) {
    // A tiny number would be written with an exponent.
    const rows = entries.map((entry) => ({ ...entry, cost_usd: entry.cost_usd?.toFixed(9) ?? null }));
    yield rows.map((row) => csvLine(ENTRY_FIELDS.map((field) => row[field]))).join('');
  }
}

async function* asJson(pieces: Pieces): AsyncGenerator<string> {
  let separator = '';
  yield '[';
  for await (const entries of pieces) {
    yield separator + entries.map((entry) => `\n${JSON.stringify(entry)}`).join(',');
    separator = ',';
  }
  yield '\n]\n';
}

const FORMATS = new Map([
  ['csv', asCsv],
  ['json', asJson],
]);

function parseWhen(option: 'since' | 'until', text: string): number {
  if (z.iso.date().safeParse(text).success) return Date.parse(text) + (option === 'until' ? DAY : 0);
  // Zod wants seconds before an offset.
  const time = text.replace(' ', 'T').replace(/(T\d\d:\d\d)(?!:)/, '$1:00');
  if (z.iso.datetime({ local: true, offset: true }).safeParse(time).success) {
    return Date.parse(/(Z|[+-]\d\d:\d\d)$/.test(time) ? time : `${time}Z`);
  }
  throw new UsageError(`--${option} must be a day such as 2026-03-31 or a time such as 2026-03-31T18:00.`);
}

/** Waits for each piece to be taken. A reader that leaves early is no failure, but a full disk is. */
async function print(texts: AsyncIterable<string>): Promise<void> {
  for await (const text of texts) {
    const error = await new Promise<Error | null | undefined>((done) => process.stdout.write(text, done));
    if (errorCode(error) === 'EPIPE') return;
    if (error) throw new Error(`The export is incomplete (${error.message}).`);
  }
}

export async function run(args: string[]): Promise<void> {
  const text = { type: 'string' } as const;
  const { values } = parseArguments({ args, options: { format: text, since: text, until: text } });
  const format = FORMATS.get(values.format?.toLowerCase() ?? 'csv');
  if (!format) throw new UsageError('--format must be csv or json.');
  const from = values.since === undefined ? Number.NEGATIVE_INFINITY : parseWhen('since', values.since);
  const before = values.until === undefined ? Number.POSITIVE_INFINITY : parseWhen('until', values.until);
  if (from >= before) throw new UsageError('--since must come before --until.');

  const { config } = loadSetup();
  requireStore(config);
  await withStore(config, async (store) => {
    await requireFormat(store.db);
    await print(format(readEntries(store.db, { from, before })));
  });
}
