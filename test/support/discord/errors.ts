/** An error answer of the REST API. */
export class ApiError extends Error {
  readonly status: number;
  readonly code: number;

  constructor(status: number, code: number, message: string) {
    super(message);
    this.status = status;
    this.code = code;
  }
}

/** An error that a correct bot never causes, unlike a deleted message or a closed DM. */
export class Violation extends ApiError {}

export function demand(condition: unknown, rule: string): asserts condition {
  if (!condition) throw new Violation(400, 50035, `Invalid Form Body: ${rule}`);
}

export function found<T>(thing: T | undefined, code: number, kind: string): T {
  if (thing === undefined) throw new ApiError(404, code, `Unknown ${kind}`);
  return thing;
}
