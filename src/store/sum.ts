import { type RawBuilder, sql } from 'kysely';

/** Of a column or an expression; zero over no rows. */
export function sum(value: string | RawBuilder<unknown>): RawBuilder<number> {
  return sql`cast(coalesce(sum(${typeof value === 'string' ? sql.ref(value) : value}), 0) as bigint)`;
}
