/** A program that calls the HTTP API. */
export interface Client {
  id: string;
  name: string;
  /** The pool's models that it may use, or null for all. */
  models: string[] | null;
}
