import type { Compilable } from 'kysely';
import type { Db } from './store.js';

export type Statement<Args, Row> = (db: Db, args: Args) => Promise<Row[]>;

class Placeholder<Args> {
  readonly name: keyof Args;

  constructor(name: keyof Args) {
    this.name = name;
  }
}

/**
 * Builds and compiles a query once, for statements that run on every request.
 * `build` gets placeholders, so it may pass its arguments to the query but not compute with them.
 */
export function precompile<Args extends object, Row>(build: (args: Args) => Compilable<Row>): Statement<Args, Row> {
  // The casts give placeholders the types of the values that they stand for.
  const placeholders = new Proxy({} as Args, { get: (_, name) => new Placeholder(name as keyof Args) });
  const compiled = build(placeholders).compile();
  const isPlaceholder = (value: unknown): value is Placeholder<Args> => value instanceof Placeholder;
  return async (db, args) => {
    const parameters = compiled.parameters.map((value) => (isPlaceholder(value) ? args[value.name] : value));
    return (await db.executeQuery<Row>({ ...compiled, parameters })).rows;
  };
}

/** The named arguments as a plain object, for an insert's `values`. */
export function pick<Args, Name extends keyof Args>(args: Args, names: readonly Name[]): Pick<Args, Name> {
  // Object.fromEntries forgets which names it was given.
  return Object.fromEntries(names.map((name) => [name, args[name]])) as Pick<Args, Name>;
}
