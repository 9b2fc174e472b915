import { parse } from 'csv-parse/sync';
import { DISCORD_ID } from '../../src/config/fields.js';
import { OPERATOR_ID } from '../../src/pool/keys/keyless.js';
import { type Entry, expand, ImportError, orProblem, parseLimits, type Reading } from './entry.js';
import { isAssignment } from './env.js';
import { providerChoices, requireProvider } from './providers.js';

/** Matched against a header in lower case, without spaces and punctuation. */
const HEADERS = {
  key: /^(?:(?:api|secret)?keys?|(?:api)?token|(?:api)?secret|密钥)$/,
  provider: /^(?:provider(?:name|id)?|vendor|service|platform)$/,
  address: /^(?:baseurl|apibase|endpoint)$/,
  donor: /^(?:(?:owner|donor)(?:discord)?(?:id)?|discord(?:user)?id|userid)$/,
  daily: /^(?:daily(?:token)?(?:limit|cap)?(?:tokens)?|tokens(?:per|a)day)$/,
  monthly: /^(?:monthly(?:token)?(?:limit|cap)?(?:tokens)?|tokens(?:per|a)month)$/,
  rpm: /^(?:rpm(?:limit)?|requests(?:per|a)minute)$/,
  tpm: /^(?:tpm(?:limit)?|tokens(?:per|a)minute)$/,
  cost: /^(?:(?:monthly)?(?:limit|cap)?(?:usd|dollars)|dollarcap|budget)$/,
  models: /^models?$/,
};
const LOOKS_LIKE_A_CAP = /limit|cap$|quota|daily|monthly/;
const DELIMITERS = [',', ';', '\t', '|'];
const LINES_BEFORE_HEADER = 30;

type Column = keyof typeof HEADERS;

export interface Table {
  delimiter: string;
  /** The index of the header's line. */
  start: number;
  headers: string[];
}

const plain = (header: string): string => header.toLowerCase().replace(/[\s_\-().*"'/]/g, '');

function rowsOf(text: string, delimiter: string): { cells: string[]; line: number }[] {
  const rows: { cells: string[]; line: number }[] = [];
  const lenient = { trim: true, relax_quotes: true, relax_column_count: true, comment: '#', comment_no_infix: true };
  parse(text, {
    ...lenient,
    delimiter,
    record_delimiter: '\n',
    on_record: (cells, { lines }) => void rows.push({ cells: cells.map((cell) => cell.trim()), line: lines }),
  });
  return rows;
}

function headersOf(line: string, delimiter: string): string[] {
  try {
    // A first column of row numbers is often headed "#", which does not make the header a comment.
    return rowsOf(line.replace(/^#(?=[,;\t|])/, 'row'), delimiter)[0]?.cells.map(plain) ?? [];
  } catch {
    return [];
  }
}

/** The header is the line that names a key column and the most other columns; a title such as "API keys" names fewer. */
export function findTable(text: string): Table | undefined {
  const lines = text.split('\n', LINES_BEFORE_HEADER);
  const stated = /^"?sep=(.)/i.exec(text)?.[1];
  const known = ({ headers }: Table): number =>
    headers.filter((header) => Object.values(HEADERS).some((pattern) => pattern.test(header))).length;
  const width = (table: Table): number => table.headers.filter(Boolean).length;
  const [table] = lines
    .flatMap((line, start) =>
      (stated ? [stated] : DELIMITERS).map((delimiter) => ({ delimiter, start, headers: headersOf(line, delimiter) })),
    )
    .filter(({ headers }) => headers.some((header) => HEADERS.key.test(header)))
    .sort((a, b) => known(b) - known(a) || width(b) - width(a) || b.start - a.start);
  return table && !lines.slice(stated ? 1 : 0, table.start + 1).some(isAssignment) ? table : undefined;
}

function checkHeaders(headers: string[]): void {
  for (const [column, pattern] of Object.entries(HEADERS)) {
    if (headers.filter((header) => pattern.test(header)).length < 2) continue;
    throw new ImportError(`The header has more than one ${column} column; remove or rename all but one.`);
  }
  // Passing over a cap would give the key a higher one than its owner meant.
  const unread = headers.findIndex(
    (header) => LOOKS_LIKE_A_CAP.test(header) && !Object.values(HEADERS).some((pattern) => pattern.test(header)),
  );
  if (unread < 0) return;
  throw new ImportError(
    `Column ${unread + 1} looks like a cap; name it daily, monthly, monthly_usd, rpm or tpm, or remove it.`,
  );
}

/** A spreadsheet writes 500000 as 5.00E+05. With three digits or more before the zeros, it may have rounded a cap up. */
function inDigits(cell: string): string {
  return /^\d(?:[.,]\d?0*)?e[+-]?\d{1,2}$/i.test(cell) ? String(Number(cell.replace(',', '.'))) : cell;
}

function donorOf(cell: string): string | undefined {
  const id = cell.replace(/^(?:'|="|<@!?)|[">]$/g, '');
  if (id === '') return undefined;
  if (/^\d[\d.,]*e\+?\d+$/i.test(id) || /^\d{15}0{4,5}$/.test(id)) {
    throw new ImportError(
      'A spreadsheet has rounded the owner id (as in 1.23E+17); format that column as text and type the id again.',
    );
  }
  if (DISCORD_ID.test(id) || id === OPERATOR_ID) return id;
  throw new ImportError('The owner must be a Discord user id, which has 17 to 20 digits.');
}

export function readCsv(text: string, { delimiter, start, headers }: Table, reading: Reading): Entry[] {
  checkHeaders(headers);
  let rows: ReturnType<typeof rowsOf>;
  try {
    rows = rowsOf(
      text
        .split('\n')
        .slice(start + 1)
        .join('\n'),
      delimiter,
    );
  } catch {
    // The parser's own message quotes the cell.
    throw new ImportError('The table has a quotation mark that is out of place or never closed.');
  }

  return rows.flatMap(({ cells, line }) => {
    const written = (column: Column): string => cells[headers.findIndex((one) => HEADERS[column].test(one))] ?? '';
    const cell = (column: Column): string => expand(written(column), reading.variables);
    if (cells.every((one) => one === '') || HEADERS.key.test(plain(written('key')))) return [];
    const place = `line ${start + 1 + line}`;
    return orProblem(place, written('key'), () => {
      if (cells.slice(headers.length).some(Boolean)) {
        throw new ImportError('The row has more cells than the header; put quotes around amounts such as "1,000".');
      }
      const name = cell('provider') || reading.provider || '';
      if (!name && !cell('address')) {
        throw new ImportError(
          `The row names no provider; give --provider one of ${providerChoices(reading.catalogue)}.`,
        );
      }
      const provider = requireProvider(
        { name, address: cell('address'), written: written('address') },
        { ...reading, provider: undefined },
      );
      const typed = (['daily', 'monthly', 'rpm', 'tpm', 'cost', 'models'] as const).map((one) => [
        one,
        inDigits(cell(one)),
      ]);
      return [
        {
          place,
          apiKey: cell('key'),
          provider,
          donorId: donorOf(cell('donor')),
          limits: parseLimits(Object.fromEntries(typed)),
        },
      ];
    });
  });
}
