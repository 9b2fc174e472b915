/** A key pasted into a cap's field must not come back, so only something shaped like an amount does. */
export function refillable(typed: string): string {
  return typed.length <= 30 && /^\P{L}{0,24}(?:\p{L}{0,8}|unlimited)(?: ?tokens?)?\s*$/iu.test(typed) ? typed : '';
}
