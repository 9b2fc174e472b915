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

/** More than two makes the heap shallower, so that a move touches fewer items. */
const CHILDREN = 8;

/** A heap whose items know their place, so that one can be re-ranked or removed without a search. */
export class Heap<Item extends Ranked> {
  private readonly items: Item[] = [];
  /** The items' ranks, side by side: among thousands of items, each look at one would miss the processor's cache. */
  private readonly scores: number[] = [];
  private readonly turns: number[] = [];

  /** Adds the item, or moves it to where its new rank puts it. */
  place(item: Item): void {
    this.put(item, item.position < 0 ? this.items.length : item.position);
    for (;;) {
      const { position } = item;
      const parent = Math.floor((position - 1) / CHILDREN);
      const other = position > 0 && this.precedes(position, parent) ? parent : this.firstOfFamily(position);
      const displaced = this.items[other];
      if (!displaced || displaced === item) return;
      this.put(displaced, position);
      this.put(item, other);
    }
  }

  has(item: Item): boolean {
    return this.items[item.position] === item;
  }

  remove(item: Item): void {
    const last = item.position >= 0 && this.items.pop();
    if (!last) return;
    last.position = item.position;
    item.position = -1;
    if (last !== item) this.place(last);
  }

  /** The first item that is accepted. It looks at few others, unless none is accepted: then it has seen them all. */
  first(accepts: (item: Item) => boolean): Item | undefined {
    let best: Item | undefined;
    const visit = (position: number): void => {
      const item = this.items[position];
      if (!item || (best && !goesBefore(item, best))) return;
      if (accepts(item)) best = item;
      else for (let child = 1; child <= CHILDREN; child++) visit(CHILDREN * position + child);
    };
    visit(0);
    return best;
  }

  private firstOfFamily(parent: number): number {
    let first = parent;
    const end = Math.min(CHILDREN * (parent + 1) + 1, this.items.length);
    for (let child = CHILDREN * parent + 1; child < end; child++) if (this.precedes(child, first)) first = child;
    return first;
  }

  private precedes(a: number, b: number): boolean {
    const { scores, turns } = this;
    return scores[a] === scores[b] ? (turns[a] ?? 0) < (turns[b] ?? 0) : (scores[a] ?? 0) < (scores[b] ?? 0);
  }

  private put(item: Item, position: number): void {
    item.position = position;
    this.items[position] = item;
    this.scores[position] = item.score;
    this.turns[position] = item.turn;
  }
}
