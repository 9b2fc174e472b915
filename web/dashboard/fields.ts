/** The fields of a query or a form. One that was given twice reads as absent. */
export function textsOf(fields: object | undefined): Record<string, string> {
  return Object.fromEntries(Object.entries(fields ?? {}).filter(([, value]) => typeof value === 'string'));
}

/** Undefined unless it is a whole number above zero. */
export function positiveNumber(text: string | undefined): number | undefined {
  return /^[1-9]\d{0,14}$/.test(text ?? '') ? Number(text) : undefined;
}
