import { randomUUID } from 'node:crypto';
import { asObject, isObject } from '../common/json.js';
import { NO_KEY, type Provider } from './catalogue.js';
import { CANNOT_LIST_MODELS, HOST_BLOCKED } from './causes.js';
import type { Connections } from './connections.js';
import { failureOf } from './failure.js';
import { parseErrorBody, readProviderError } from './provider-error.js';
import { Exchange, readText } from './transport.js';

export type Verdict =
  | { kind: 'valid' }
  | { kind: 'invalid' | 'out_of_credit'; reason: string }
  /** The provider answered, but its answer says nothing about the key. */
  | { kind: 'unknown' }
  | { kind: 'unreachable' };

export interface CheckOptions {
  connections: Connections;
  provider: Provider;
  apiKey: string;
  now: number;
}

const CHECK_TIMEOUT_MS = 10_000;
const LARGEST_REPLY = 8 * 1024 * 1024;

function judge({ provider, apiKey, now }: CheckOptions, { status, headers }: Exchange, body: unknown): Verdict {
  const { check } = provider.preset;
  if (status < 300 && !asObject(body).error) {
    if (!isObject(body) && !Array.isArray(body)) return { kind: 'unknown' };
    const reason = check.lackOfCredit?.(asObject(body));
    return reason ? { kind: 'out_of_credit', reason } : { kind: 'valid' };
  }
  const { outcome, reason } = failureOf(provider, apiKey, readProviderError(status, headers, body), now);
  if (outcome === 'key_invalid') return { kind: 'invalid', reason };
  if (outcome === 'out_of_credit') return { kind: 'out_of_credit', reason };
  if (reason === CANNOT_LIST_MODELS.reason) return { kind: 'valid' };
  if (status === check.passingStatus && outcome === 'request_at_fault') return { kind: 'valid' };
  // Some servers lack the check's route and serve all the same.
  if (status === 404 || status === 405) return { kind: 'unknown' };
  return { kind: outcome === 'provider_down' || reason === HOST_BLOCKED.reason ? 'unreachable' : 'unknown' };
}

async function probe(options: CheckOptions): Promise<Verdict> {
  const { connections, provider, apiKey } = options;
  const { check } = provider.preset;
  const path = typeof check.path === 'string' ? check.path : check.path(provider.baseUrl);
  const exchange = new Exchange();
  const timer = setTimeout(() => exchange.abort(new Error('The check timed out.')), CHECK_TIMEOUT_MS);
  try {
    await connections.send({ provider, apiKey, path, body: check.body, exchange });
    return judge(options, exchange, parseErrorBody(await readText(exchange, LARGEST_REPLY)));
  } catch {
    return { kind: 'unreachable' };
  } finally {
    clearTimeout(timer);
    exchange.close();
  }
}

/** Asks the provider about a key without spending a token. */
export async function checkKey(options: CheckOptions): Promise<Verdict> {
  const verdict = await probe(options);
  const needsControl = !options.provider.preset.check.refusesBadKeys && options.apiKey !== NO_KEY;
  if (verdict.kind !== 'valid' || !needsControl) return verdict;
  const control = await probe({ ...options, apiKey: `keypool-made-up-${randomUUID()}` });
  return control.kind === 'invalid' ? verdict : { kind: 'unknown' };
}
