import {
  BAD_REQUEST,
  type Cause,
  type FailedOutcome,
  FILTERED,
  HOST_BLOCKED,
  MODEL_NOT_OPEN,
  NO_CREDIT,
  OUTAGE,
  RATE_LIMITED,
  REJECTED,
} from './causes.js';
import type { ProviderError } from './provider-error.js';
import { statedWait, type WaitRule } from './stated-wait.js';

export type { FailedOutcome } from './causes.js';

/** Why a call failed, in our own words. */
export interface Failure {
  outcome: FailedOutcome;
  /** A short name for the cause, safe to store and show. */
  reason: string;
  /** How long the provider told us to wait: a whole number, of 32 days at most. */
  waitMs?: number | undefined;
  /** The key cannot take this request, but may take others, so it is not rested. */
  onlyThisRequest?: boolean | undefined;
  /** The provider's scrubbed explanation, only where the request is at fault. */
  explanation?: string | undefined;
}

/** Applies when every condition that it names holds. */
export type ErrorRule = Cause & {
  status?: number[];
  code?: string[] | RegExp;
  /** A 400 can quote the request, so a pattern that blames the key for one is tied to the message's start. */
  text?: RegExp;
  /** A field that the error's `metadata` has. */
  metadata?: string;
  wait?: WaitRule;
};

const FILTER_CODES = /^(?:content_filter|invalid_prompt|bio_policy|data_?inspection_?failed)$|content_policy/i;
const REQUEST_CODES = /^invalid_|^(?:context_length_exceeded|request_too_large|BadRequestError)$/;

/** What a signal means where no preset says otherwise. Only a clear word of the provider blames a key. */
const COMMON_RULES: readonly ErrorRule[] = [
  { code: ['unsupported_country_region_territory'], ...HOST_BLOCKED },
  { code: ['invalid_api_key', 'authentication_error'], ...REJECTED },
  { status: [401], ...REJECTED },
  { status: [402], ...NO_CREDIT },
  { code: FILTER_CODES, ...FILTERED },
  // The model is there, but cannot do what this request asks of it. Resellers pass these words on.
  { status: [403], text: /^you are not allowed to generate embeddings/i, ...BAD_REQUEST },
  { status: [404], text: /^no endpoints found that support/i, ...BAD_REQUEST },
  { code: ['model_not_found'], ...MODEL_NOT_OPEN },
  { status: [403, 404, 410], ...MODEL_NOT_OPEN },
  { status: [429], ...RATE_LIMITED },
  { status: [400, 413, 422], ...BAD_REQUEST },
  // An error inside a 200 often has a name and no status.
  { code: ['rate_limit_exceeded', 'rate_limit_error', 'slow_down'], ...RATE_LIMITED },
  { code: ['permission_error', 'not_found_error'], ...MODEL_NOT_OPEN },
  { code: REQUEST_CODES, ...BAD_REQUEST },
];

function applies({ status, code, text, metadata }: ErrorRule, error: ProviderError): boolean {
  if (status && (error.status === undefined || !status.includes(error.status))) return false;
  if (code && !error.codes.some((name) => (Array.isArray(code) ? code.includes(name) : code.test(name)))) return false;
  if (metadata && error.metadata[metadata] === undefined) return false;
  return !text || text.test(error.message);
}

function ruleFor(rules: readonly ErrorRule[], error: ProviderError): ErrorRule {
  const { status, isPage } = error;
  if (status !== undefined && status >= 500) return OUTAGE;
  if (status !== undefined && status < 400) return { outcome: 'provider_down', reason: 'redirect' };
  // A web page comes from a firewall or proxy, which knows nothing of the key.
  if (isPage && (status === 401 || status === 403)) return HOST_BLOCKED;
  if (isPage && status !== 413 && status !== 429) return { outcome: 'provider_down', reason: 'not_an_api' };
  return [...rules, ...COMMON_RULES].find((candidate) => applies(candidate, error)) ?? OUTAGE;
}

export function classify(rules: readonly ErrorRule[], error: ProviderError, now: number): Failure {
  const rule = ruleFor(rules, error);
  const { outcome, reason, onlyThisRequest } = rule;
  if (onlyThisRequest) return { outcome, reason, onlyThisRequest };
  if (outcome === 'request_at_fault' || outcome === 'key_invalid') return { outcome, reason };
  return { outcome, reason, waitMs: statedWait(error, rule, now) };
}
