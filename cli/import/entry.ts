import { messageOf } from '../../src/common/errors.js';
import { LIMIT_PARSERS } from '../../src/config/typed-limits.js';
import type { Variables } from '../../src/config/variables.js';
import { checkLimits } from '../../src/limits/ranges.js';
import type { LimitChanges } from '../../src/pool/keys/limits.js';
import type { Catalogue } from '../../src/providers/catalogue.js';
import { Refusal } from '../../src/wording/refusal.js';
import { holdsKey } from './field-names.js';

/** The file, or one key in it, cannot be used. The message repeats nothing that could be a key. */
export class ImportError extends Error {
  override readonly name: string = 'ImportError';
}

/** One key of the file. With a `problem` it is reported, and sent nowhere. */
export interface Entry {
  /** Where the file has it, such as "line 3". */
  place: string;
  apiKey: string;
  /** The name of a configured provider. */
  provider?: string | undefined;
  donorId?: string | undefined;
  limits?: LimitChanges;
  problem?: string;
}

/** What keypool.yaml lacks for the file's keys, in that file's shape. */
export interface MissingSettings {
  providers: Map<string, { type?: string; base_url?: string }>;
  models: Map<string, { targets: { provider: string; model: string }[] }>;
}

export interface FieldValue {
  text: string;
  /** The configured providers of the keys that it stands beside. */
  providers: string[];
}

/** A column, variable, JSON field or piece of text that was not read. */
export interface Field {
  format: 'table' | 'env' | 'json' | 'text';
  /** As the file has it, so it may be a secret. */
  name: string;
  /** Such as "column 3". */
  place: string;
  values: FieldValue[];
  /** The field is plainly about something other than the keys. */
  unrelated?: boolean;
  /** The field stands among the keys, so it may say anything of those below it. */
  isHeading?: boolean;
}

export interface Reading {
  catalogue: Catalogue;
  variables: Variables;
  /** From `--provider`. */
  provider?: string | undefined;
  /** From `--skip`. */
  skip?: string[] | undefined;
  /** The readers add to these two. */
  missing: MissingSettings;
  unread: Field[];
}

export function providersOf(entries: Entry[]): string[] {
  return [...new Set(entries.flatMap(({ provider }) => provider ?? []))];
}

/** Text that is neither a key nor a named field, such as a title. */
export function looseText(place: string, text: string, providers: string[]): Field {
  return { format: 'text', name: '', place, values: [{ text: text.trim(), providers }] };
}

export function heading(place: string, text: string, providers: string[]): Field {
  return { ...looseText(place, text, providers), isHeading: true };
}

export const COMMENT = /(?:^|\s)(?:#|\/\/)(.*)/;

/** A comment on a key's own line is about that key. */
export function commentBeside(line: string, place: string, providers: string[]): Field[] {
  const comment = COMMENT.exec(line)?.[1]?.trim();
  return comment ? [{ ...looseText(place, comment, providers), name: 'comment' }] : [];
}

/** In a list or a table, a comment on a line of its own is about the keys below it, unless it holds a key that is off. */
export function commentLines(text: string, providers: string[]): Field[] {
  const lines = text.split('\n');
  const isComment = (line: string): boolean => /^\s*(?:#|\/\/)/.test(line);
  const last = lines.findLastIndex((line) => line.trim() !== '' && !isComment(line));
  return lines.slice(0, last + 1).flatMap((line, index) => {
    if (!isComment(line) || /^#[,;\t|]/.test(line) || holdsKey(line)) return [];
    return commentBeside(line, `line ${index + 1}`, providers);
  });
}

const OWN_SETTING = /^(?:KEYPOOL_|DISCORD_|AWS_(?!BEARER_TOKEN_BEDROCK))/i;

export function expand(text: string, variables: Variables): string {
  return text.replace(/\$\{(\w+)\}/g, (_match, name: string) => {
    const shown = /^[A-Z][A-Z\d]*(?:_[A-Z\d]+)+$/.test(name) ? name : 'A placeholder’s variable';
    if (OWN_SETTING.test(name)) throw new ImportError(`${shown} is one of Keypool’s own settings, not an API key.`);
    const value = variables.get(name);
    if (value === undefined) throw new ImportError(`${shown} is not set in the environment or in .env.`);
    return value;
  });
}

/** Keys with commas, semicolons or line ends between them, perhaps quoted or in brackets. */
export function splitKeys(text: string): string[] {
  return text
    .split(/[,;\t\n，]/)
    .map((part) => part.replace(/["'`‘’“”[\]]/g, '').trim())
    .filter((part) => part !== '');
}

/** One key's fault becomes its own result, so that the others still get theirs. */
export function orProblem(place: string, apiKey: string, read: () => Entry[]): Entry[] {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof ImportError || error instanceof Refusal)) throw error;
    return [{ place, apiKey: apiKey.includes('${') ? '' : apiKey, problem: error.message }];
  }
}

export type TypedLimits = Partial<Record<keyof LimitChanges, string | undefined>>;

function named<Amount>(name: string, parse: () => Amount): Amount {
  try {
    return parse();
  } catch (error) {
    throw new ImportError(`${name}: ${messageOf(error)}`);
  }
}

/** Limits as they are typed in an option or a cell. What is blank is left out. */
export function parseLimits({ daily, monthly, rpm, tpm, cost, models }: TypedLimits): LimitChanges {
  const limits: LimitChanges = {};
  if (daily) limits.daily = named('Daily cap', () => LIMIT_PARSERS.daily(daily));
  if (monthly) limits.monthly = named('Monthly cap', () => LIMIT_PARSERS.monthly(monthly));
  if (rpm) limits.rpm = named('RPM', () => LIMIT_PARSERS.rpm(rpm));
  if (tpm) limits.tpm = named('TPM', () => LIMIT_PARSERS.tpm(tpm));
  if (cost) limits.cost = named('Dollar cap', () => LIMIT_PARSERS.cost(cost));
  // In a cell, spaces and line breaks also part the names.
  if (models) limits.models = LIMIT_PARSERS.models(models.replace(/\s+/g, ','));
  checkLimits(limits);
  return limits;
}
