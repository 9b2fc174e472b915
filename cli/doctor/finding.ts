/** A note is for what is not set up yet, or could not be told. A failure always names its cure. */
export interface Finding {
  level: 'ok' | 'note' | 'FAIL';
  text: string;
}

export const ok = (text: string): Finding => ({ level: 'ok', text });
export const note = (text: string): Finding => ({ level: 'note', text });
export const fail = (problem: string, cure: string): Finding => ({ level: 'FAIL', text: `${problem}; ${cure}.` });

/** Prints what a check finds under its topic. A check that throws has failed, and `cure` is then the advice. */
export type Check = (topic: string, cure: string, look: () => Promise<Finding[]> | Finding[]) => Promise<void>;

export const PATIENCE_MS = 10_000;
