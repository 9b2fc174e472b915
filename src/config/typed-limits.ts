import { parseAmount, parseDollars, parseOptionalAmount } from './amounts.js';

export const ALL_MODELS = 'all';

/** The entries of a typed list, blank ones included. A model's name may have spaces. */
export function namesIn(text: string): string[] {
  return text.split(/[,;|，；、]/).map((name) => name.trim());
}

/** Null means all. */
export function parseModels(text: string): string[] | null {
  const names = namesIn(text).filter(Boolean);
  return names.length === 1 && names[0]?.toLowerCase() === ALL_MODELS ? null : names;
}

/** How each limit reads, wherever it is typed. */
export const LIMIT_PARSERS = {
  daily: parseAmount,
  monthly: parseAmount,
  rpm: parseOptionalAmount,
  tpm: parseOptionalAmount,
  cost: parseDollars,
  models: parseModels,
};
