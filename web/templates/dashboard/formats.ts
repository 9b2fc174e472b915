import { DAY, HOUR, MINUTE, SECOND } from '../../../src/common/clock.js';

/** Numbers and times in the reader's language. Times are UTC, as the pool's days are. */
export interface Formats {
  exact(value: number): string;
  /** Like 1.2K and 3.4M. */
  short(value: number): string;
  percent(part: number, whole: number): string;
  seconds(milliseconds: number): string;
  /** For a `YYYY-MM-DD` day. */
  day(day: string): string;
  time(at: number): string;
  fromNow(at: number): string;
}

const UNITS = [
  ['day', DAY],
  ['hour', HOUR],
  ['minute', MINUTE],
] as const;

export function createFormats(language: string, now: number): Formats {
  const numbers = (options: Intl.NumberFormatOptions): Intl.NumberFormat =>
    new Intl.NumberFormat(language, { maximumFractionDigits: 1, ...options });
  const dates = (options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
    new Intl.DateTimeFormat(language, { timeZone: 'UTC', month: 'short', day: 'numeric', ...options });
  const percent = numbers({ style: 'percent' });
  const seconds = numbers({ style: 'unit', unit: 'second', unitDisplay: 'narrow' });
  const days = dates({});
  const relative = new Intl.RelativeTimeFormat(language);
  return {
    exact: numbers({}).format,
    short: numbers({ notation: 'compact' }).format,
    percent: (part, whole) => (whole === 0 ? '–' : percent.format(part / whole)),
    seconds: (milliseconds) => seconds.format(milliseconds / SECOND),
    day: (day) => days.format(Date.parse(day)),
    time: dates({ hour: '2-digit', minute: '2-digit', hourCycle: 'h23' }).format,
    fromNow(at: number): string {
      const [unit, size] = UNITS.find(([, size]) => Math.abs(at - now) >= size) ?? (['second', SECOND] as const);
      return relative.format(Math.round((at - now) / size) || -0, unit);
    },
  };
}
