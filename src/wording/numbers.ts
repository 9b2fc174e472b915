import { DOLLAR, formatDollars } from '../common/money.js';

// English and Chinese group digits alike, so every catalogue shares these.
export const count = (value: number): string => value.toLocaleString('en-US');

export const size = (bytes: number): string => (bytes < 1e6 ? `${count(bytes / 1e3)} kB` : `${count(bytes / 1e6)} MB`);

export const limitAmount = (limit: string, value: number): string =>
  limit === 'cost' ? formatDollars(value) : count(value);

const usd = (value: number, maximumFractionDigits = 2): string =>
  value.toLocaleString('en-US', { style: 'currency', currency: 'USD', maximumFractionDigits });

/** Rounds up to the cent, so that a cost is never understated. */
export const dollars = (nanodollars: number): string => usd(Math.ceil(nanodollars / (DOLLAR / 100)) / 100);

export const perMillion = (rate: number): string => usd((rate * 1e6) / DOLLAR, 4);

export const monthName = (month: string, locale: string): string =>
  new Date(`${month}-01`).toLocaleDateString(locale, { month: 'long', year: 'numeric', timeZone: 'UTC' });
