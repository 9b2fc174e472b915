const AT_ONCE = 4;

/** Starts the items in their order, a few at a time, and gives a promise for each. */
export function fewAtOnce<Item, Result>(items: Item[], work: (item: Item) => Promise<Result>): Promise<Result>[] {
  const starts: (() => void)[] = [];
  const results = items.map((item) =>
    new Promise<void>((start) => starts.push(start)).then(() => work(item)).finally(() => starts.shift()?.()),
  );
  for (const start of starts.splice(0, AT_ONCE)) start();
  return results;
}
