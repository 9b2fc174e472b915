/** Money is counted in whole nanodollars. This is one US dollar. */
export const DOLLAR = 1_000_000_000;

// A page shows hundreds of amounts, and making a formatter costs far more than using one.
const CENTS = new Intl.NumberFormat('en-US', { style: 'currency', currency: 'USD' });
const TINY = new Intl.NumberFormat('en-US', { style: 'currency', currency: 'USD', maximumSignificantDigits: 2 });

/** Cents, except for amounts that would round to none. */
export function formatDollars(nanodollars: number): string {
  const isTiny = nanodollars > 0 && nanodollars < DOLLAR / 100;
  return (isTiny ? TINY : CENTS).format(nanodollars / DOLLAR);
}
