import type Database from 'better-sqlite3';

export type Random = () => number;

export interface Person {
  id: string;
  name: string;
}

/** A multiplicative congruential generator, from 0 up to 1. */
export function seededRandom(seed: number): Random {
  const modulus = 2 ** 31 - 1;
  let state = (Math.abs(Math.trunc(seed)) % (modulus - 1)) + 1;
  return () => {
    state = (state * 48_271) % modulus;
    return state / modulus;
  };
}

/** The higher the skew, the more the first items are favoured. */
export function oneOf<Item>(items: readonly Item[], random: Random, skew = 1): Item {
  return items[Math.floor(random() ** skew * items.length)];
}

/** Their ids have the form of Discord's, and begin with the given digit. */
export function people(role: string, firstDigit: number, count: number): Person[] {
  return Array.from({ length: count }, (_, index) => ({
    id: `${firstDigit}${String(index + 1).padStart(17, '0')}`,
    name: `${role}-${index + 1}`,
  }));
}

/** Inserts rows that all have the columns of the first, in the same order. */
export function inserter(database: Database.Database, table: string): (row: object) => void {
  let statement: Database.Statement | undefined;
  return (row) => {
    if (!statement) {
      const columns = Object.keys(row);
      statement = database.prepare(`insert into ${table} (${columns}) values (${columns.map(() => '?')})`);
    }
    statement.run(Object.values(row));
  };
}
