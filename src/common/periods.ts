import { DAY } from './clock.js';

const twoDigits = (value: number): string => (value < 10 ? `0${value}` : `${value}`);

/** The UTC day of a moment, as `YYYY-MM-DD`. */
export function dayOf(time: number): string {
  // Several times quicker than `toISOString`, and every request asks.
  const date = new Date(time);
  return `${date.getUTCFullYear()}-${twoDigits(date.getUTCMonth() + 1)}-${twoDigits(date.getUTCDate())}`;
}

/** The month of a `YYYY-MM-DD` day, as `YYYY-MM`. */
export function monthOf(day: string): string {
  return day.slice(0, 7);
}

export function startOfNextDay(time: number): number {
  return (Math.floor(time / DAY) + 1) * DAY;
}

export function startOfNextMonth(time: number): number {
  const date = new Date(time);
  return Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + 1, 1);
}
