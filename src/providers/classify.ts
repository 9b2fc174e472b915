import type { Outcome } from '../store/tables.js';
import type { ProviderError } from './provider-error.js';
import { statedWait } from './stated-wait.js';

export type FailedOutcome = Exclude<Outcome, 'answered' | 'caller_left' | 'lost'>;

/** Why a call failed, in our own words. */
export interface Failure {
  outcome: FailedOutcome;
  /** A short name for the cause, safe to store and show. */
  reason: string;
  /** How long the provider told us to wait. */
  waitMs?: number | undefined;
  /** The key cannot take this request, but may take others, so it is not rested. */
  onlyThisRequest?: boolean | undefined;
  /** The provider's scrubbed explanation, only where the request is at fault. */
  explanation?: string | undefined;
}

/** Applies when every condition that it names holds. */
export interface ErrorRule extends Pick<Failure, 'outcome' | 'reason' | 'onlyThisRequest'> {
  status?: number[];
  code?: string[];
  text?: RegExp;
}

/** What a signal means where no preset says otherwise. Only a clear word of the provider blames a key. */
const COMMON_RULES: readonly ErrorRule[] = [
  { code: ['invalid_api_key', 'authentication_error'], outcome: 'key_invalid', reason: 'rejected' },
  { status: [401], outcome: 'key_invalid', reason: 'rejected' },
  { status: [402], outcome: 'out_of_credit', reason: 'no_credit' },
  { status: [403, 404, 410], outcome: 'model_not_open', reason: 'model_not_open' },
  { status: [429], outcome: 'rate_limited', reason: 'rate_limited' },
  { status: [400, 413, 422], outcome: 'request_at_fault', reason: 'bad_request' },
  { code: ['rate_limit_exceeded', 'rate_limit_error'], outcome: 'rate_limited', reason: 'rate_limited' },
];

function applies({ status, code, text }: ErrorRule, error: ProviderError): boolean {
  if (status && (error.status === undefined || !status.includes(error.status))) return false;
  if (code && !error.codes.some((name) => code.includes(name))) return false;
  return !text || text.test(error.message);
}

export function classify(rules: readonly ErrorRule[], error: ProviderError, now: number): Failure {
  const rule = [...rules, ...COMMON_RULES].find((candidate) => applies(candidate, error));
  if (!rule) return { outcome: 'provider_down', reason: 'error' };
  const { outcome, reason, onlyThisRequest } = rule;
  return { outcome, reason, onlyThisRequest, waitMs: statedWait(error, now) };
}
