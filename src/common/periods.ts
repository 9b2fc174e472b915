import { DAY } from './clock.js';

/** The UTC day of a moment, as `YYYY-MM-DD`. */
export function dayOf(time: number): string {
  return new Date(time).toISOString().slice(0, 10);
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
