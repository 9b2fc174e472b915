import { findTable, readCsv } from './csv.js';
import { type Entry, ImportError, type MissingSettings, type Reading } from './entry.js';
import { isAssignment, readEnv } from './env.js';
import { readList } from './list.js';
import { readProviderJson } from './provider-json.js';

const MOST_KEYS = 10_000;

function entriesOf(text: string, reading: Reading): Entry[] {
  if (/^\s*(?:\{|\[\s*\{)/.test(text.replace(/^[ \t]*(?:#|\/\/).*/gm, ''))) return readProviderJson(text, reading);
  const table = findTable(text);
  if (table) return readCsv(text, table, reading);
  // One assignment is enough: read as a list, a .env's other secrets would be sent to a provider.
  return text.split('\n').some(isAssignment) ? readEnv(text, reading) : readList(text, reading);
}

/** The keys in a file's text, whose content tells its format. */
export function readKeys(
  text: string,
  options: Omit<Reading, 'missing'>,
): { entries: Entry[]; missing: MissingSettings } {
  if (text.includes('\0')) throw new ImportError('This is not a text file; save a spreadsheet as CSV first.');
  const missing: MissingSettings = { providers: new Map(), models: new Map() };
  const unfenced = text.replace(/^```\w*$/gm, '');
  const entries = entriesOf(unfenced.replace(/\p{Cf}/gu, '').replace(/\p{Zs}/gu, ' '), { ...options, missing });
  if (entries.length === 0) {
    const advice = text.split('\n').some(isAssignment) ? '; in a .env, they need names such as OPENAI_API_KEY' : '';
    throw new ImportError(`The file has no keys${advice}.`);
  }
  if (entries.length > MOST_KEYS) throw new ImportError(`The file has more than ${MOST_KEYS} keys; split it.`);
  return { entries, missing };
}
