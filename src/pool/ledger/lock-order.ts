import type { Tables } from '../../store/tables.js';

// On PostgreSQL, writers of the ledger cannot deadlock, because each takes its locks in the same order:
//   1. the write lock, unless it never waits for a key;
//   2. all of its keys, by id, which also guards their holds and their rows of `key_usage_days`;
//   3. rows of `pool_usage_days`, then rows of `member_usage_days`, as these functions sort them.

const compare = (one: string, other: string): number => (one === other ? 0 : one < other ? -1 : 1);

export function inPoolDayOrder<Row extends Tables['pool_usage_days']>(rows: Row[]): Row[] {
  return rows.toSorted((a, b) => compare(a.day, b.day) || compare(a.model, b.model) || compare(a.provider, b.provider));
}

export function inMemberDayOrder<Row extends Tables['member_usage_days']>(rows: Row[]): Row[] {
  return rows.toSorted((a, b) => compare(a.day, b.day) || compare(a.member_id, b.member_id));
}
