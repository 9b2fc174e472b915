export interface Ranked {
  /** Lower goes first; `turn` breaks ties. */
  score: number;
  turn: number;
  /** Where the item is in its heap, or -1. */
  position: number;
}

export function goesBefore(a: Ranked, b: Ranked): boolean {
  return a.score === b.score ? a.turn < b.turn : a.score < b.score;
}

/** A binary heap whose items know their place, so that one can be re-ranked or removed without a search. */
export class Heap<Item extends Ranked> {
  private readonly items: Item[] = [];

  /** Adds the item, or moves it to where its new rank puts it. */
  place(item: Item): void {
    if (item.position < 0) item.position = this.items.push(item) - 1;
    for (;;) {
      const parent = this.items[(item.position - 1) >> 1];
      const left = this.items[2 * item.position + 1];
      const right = this.items[2 * item.position + 2];
      const child = left && right && goesBefore(right, left) ? right : left;
      if (parent && goesBefore(item, parent)) this.swap(item, parent);
      else if (child && goesBefore(child, item)) this.swap(item, child);
      else return;
    }
  }

  remove(item: Item): void {
    const last = this.items.at(-1);
    if (item.position < 0 || !last) return;
    this.swap(item, last);
    this.items.pop();
    item.position = -1;
    if (last !== item) this.place(last);
  }

  /** The first item that is accepted. It looks at few others, unless none is accepted: then it has seen them all. */
  first(accepts: (item: Item) => boolean): Item | undefined {
    let best: Item | undefined;
    const visit = (position: number): void => {
      const item = this.items[position];
      if (!item || (best && !goesBefore(item, best))) return;
      if (accepts(item)) {
        best = item;
        return;
      }
      visit(2 * position + 1);
      visit(2 * position + 2);
    };
    visit(0);
    return best;
  }

  private swap(a: Item, b: Item): void {
    [a.position, b.position] = [b.position, a.position];
    this.items[a.position] = a;
    this.items[b.position] = b;
  }
}
