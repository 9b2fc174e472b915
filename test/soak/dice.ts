import { createHash } from 'node:crypto';

export type Dice = ReturnType<typeof diceFor>;

/** Each request has dice of its own, so what it asks does not depend on the order in which others end. */
export function diceFor(seed: number, purpose: string | number) {
  let rolls = 0;
  const roll = () => createHash('md5').update(`${seed} ${purpose} ${rolls++}`).digest().readUInt32BE() / 2 ** 32;
  const between = (least: number, most: number) => least + Math.floor(roll() * (most - least + 1));
  return {
    between,
    chance: (share: number) => roll() < share,
    pick: <Item>(items: readonly Item[]) => items[between(0, items.length - 1)],
    shuffle: <Item>(items: readonly Item[]) =>
      items
        .map((item) => ({ item, rank: roll() }))
        .sort((a, b) => a.rank - b.rank)
        .map(({ item }) => item),
  };
}
