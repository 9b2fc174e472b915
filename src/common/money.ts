/** Money is counted in whole nanodollars. This is one US dollar. */
export const DOLLAR = 1_000_000_000;

/** Cents, except for amounts that would round to none. */
export function formatDollars(nanodollars: number): string {
  const isTiny = nanodollars > 0 && nanodollars < DOLLAR / 100;
  const digits = isTiny ? { maximumSignificantDigits: 2 } : {};
  return (nanodollars / DOLLAR).toLocaleString('en-US', { style: 'currency', currency: 'USD', ...digits });
}
