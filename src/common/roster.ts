/**
 * The things that are under way, where thousands come and go each second. A `Set` replaces its table as they do,
 * and the old tables keep what has left alive until V8 has moved it to the old heap, which is dear to collect.
 */
export class Roster<Item extends object> {
  private readonly places: Array<Item | undefined> = [];
  private readonly vacant: number[] = [];

  get size(): number {
    return this.places.length - this.vacant.length;
  }

  /** Returns its place, which `remove` needs. */
  add(item: Item): number {
    const place = this.vacant.pop() ?? this.places.length;
    this.places[place] = item;
    return place;
  }

  /** Does nothing if it has left already. */
  remove(item: Item, place = this.places.indexOf(item)): void {
    if (this.places[place] !== item) return;
    this.places[place] = undefined;
    this.vacant.push(place);
  }

  items(): Item[] {
    return this.places.filter((item) => item !== undefined);
  }
}
