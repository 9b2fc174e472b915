/** The known name that `typed` most likely means, whatever its case and separators. */
export function closest(typed: string, known: readonly string[], maxEdits?: number): string | undefined {
  const plain = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');
  const word = plain(typed).slice(0, 64);
  const limit = maxEdits ?? Math.max(1, Math.floor(word.length / 3));
  return known
    .map((name) => ({ name, edits: editsBetween(word, plain(name)) }))
    .filter(({ edits }) => edits <= limit)
    .sort((a, b) => a.edits - b.edits)[0]?.name;
}

/** The end of a sentence about a wrong name: the likely one, or else all of them. */
export function adviceFor(typed: string, known: readonly string[]): string {
  const match = closest(typed, known);
  return match === undefined ? `use one of ${known.join(', ')}.` : `did you mean ${match}?`;
}

/** Edit distance, where swapping two neighbours is one edit. */
function editsBetween(a: string, b: string): number {
  const rows: number[][] = [];
  const at = (i: number, j: number): number => rows[i]?.[j] ?? Number.POSITIVE_INFINITY;
  for (let i = 0; i <= a.length; i++) {
    const row = [i];
    rows.push(row);
    for (let j = 1; j <= b.length; j++) {
      const replaced = at(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? at(i - 2, j - 2) + 1 : replaced;
      row.push(Math.min(replaced, swapped, at(i - 1, j) + 1, at(i, j - 1) + 1));
    }
  }
  return at(a.length, b.length);
}
