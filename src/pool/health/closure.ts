import { MINUTE, SECOND } from '../../common/clock.js';
import { accusesKey, distinct, donorOf, type Mishap, type Symptom } from './mishap.js';

/** The state of a closed target, which takes no calls but one probe at a time. Plain data, as instances share it. */
export interface Closure {
  symptom: Symptom;
  /** Whether the failures that closed the target cost donors tokens. */
  charged: boolean;
  since: number;
  probeAt: number;
  failedProbes: number;
  /** Set while one caller alone has met the failure. Their request may be the cause, so others still get through. */
  onlyFor?: string | undefined;
  /**
   * Set where a program's failure closed the target. Members get through until the Discord-only keys have failed too.
   */
  sparesMembers?: boolean | undefined;
}

/** The keys that could serve the target and have not failed since its last answer. */
export interface Untried {
  any: boolean;
  ofAnotherDonor: boolean;
}

export const SEVERAL = 3;
/**
 * How many keys must fail before the untried keys are assumed to fail too. The cheaper a try, the more keys are tried.
 */
const KEYS_ENOUGH = { accused: 50, free: 6, charged: 3 };
/** Where a target has too few donors to compare, this many failures in a row show an outage. */
const FAILURES_ENOUGH = { free: 10, charged: 4 };

const FIRST_PROBE_AFTER = { free: SECOND, charged: 4 * SECOND };
const LONGEST_PAUSE_MS = { short: 30 * SECOND, long: 10 * MINUTE };
/** A probe that hangs holds back the next for this long, so that it cannot hide the outage's end. */
const PROBE_PATIENCE_MS = 45 * SECOND;

/** Whether these failures, which have one symptom and no answer after them, are the provider's. */
export function showsOutage(symptom: Symptom, alike: Mishap[], untried: () => Untried): boolean {
  if (alike.length < SEVERAL) return false;
  const keys = distinct(alike, ({ key }) => key).size;
  const severalDonors = distinct(alike, ({ key }) => donorOf(key)).size >= SEVERAL;
  if (accusesKey(symptom)) return severalDonors && (keys >= KEYS_ENOUGH.accused || !untried().any);
  if (symptom === 'refusal' && distinct(alike, ({ caller }) => caller).size < SEVERAL) return false;

  const charged = alike.filter((mishap) => mishap.charged);
  const keysEnough = keys >= KEYS_ENOUGH.free || distinct(charged, ({ key }) => key).size >= KEYS_ENOUGH.charged;
  if (severalDonors) return keysEnough || !untried().any;
  if (alike.length < FAILURES_ENOUGH.free && charged.length < FAILURES_ENOUGH.charged) return false;
  const { any, ofAnotherDonor } = untried();
  return keysEnough ? !ofAnotherDonor : !any;
}

/** The first probe may go at once. */
export function closureFor(symptom: Symptom, alike: Mishap[], now: number): Closure {
  const [caller, other] = distinct(alike, (mishap) => mishap.caller);
  const charged = alike.some((mishap) => mishap.charged);
  return { symptom, charged, since: now, probeAt: now, failedProbes: 0, onlyFor: other ? undefined : caller };
}

/** The pause doubles up to half a minute. Probes that cost tokens get rarer still as the outage lasts. */
export function pauseAfterProbe({ charged, failedProbes, since }: Closure, now: number): number {
  const longest = charged ? Math.max(LONGEST_PAUSE_MS.short, (now - since) / 4) : LONGEST_PAUSE_MS.short;
  const doubled = FIRST_PROBE_AFTER[charged ? 'charged' : 'free'] * 2 ** failedProbes;
  return Math.ceil(Math.min(doubled, longest, LONGEST_PAUSE_MS.long));
}

export function pauseDuringProbe(closure: Closure, now: number): number {
  return Math.max(PROBE_PATIENCE_MS, pauseAfterProbe(closure, now));
}

/** A clock that has stepped far back makes a probe due, which would otherwise wait for as long as the step. */
export function isProbeDue({ probeAt }: Closure, now: number): boolean {
  return probeAt <= now || probeAt > now + LONGEST_PAUSE_MS.long + MINUTE;
}
