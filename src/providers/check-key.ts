import { randomUUID } from 'node:crypto';
import { parseJson } from '../common/json.js';
import type { Provider } from './catalogue.js';
import { classify } from './classify.js';
import type { Connections } from './connections.js';
import { readProviderError } from './provider-error.js';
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

async function probe({ connections, provider, apiKey, now }: CheckOptions): Promise<Verdict> {
  const { check, errors } = provider.preset;
  const exchange = new Exchange();
  const timer = setTimeout(() => exchange.abort(new Error('The check timed out.')), CHECK_TIMEOUT_MS);
  try {
    await connections.send({ provider, apiKey, path: check.path, body: check.body, exchange });
    const body = parseJson(await readText(exchange, LARGEST_REPLY));
    if (exchange.status < 300) return { kind: 'valid' };
    const { outcome, reason } = classify(errors, readProviderError(exchange.status, exchange.headers, body), now);
    if (outcome === 'key_invalid') return { kind: 'invalid', reason };
    if (outcome === 'out_of_credit') return { kind: 'out_of_credit', reason };
    return { kind: outcome === 'provider_down' ? 'unreachable' : 'unknown' };
  } catch {
    return { kind: 'unreachable' };
  } finally {
    clearTimeout(timer);
    exchange.abort(new Error('The check is over.'));
  }
}

/** Asks the provider about a key without spending a token. */
export async function checkKey(options: CheckOptions): Promise<Verdict> {
  const verdict = await probe(options);
  if (verdict.kind !== 'valid' || options.provider.preset.check.refusesBadKeys) return verdict;
  const control = await probe({ ...options, apiKey: `keypool-made-up-${randomUUID()}` });
  return control.kind === 'invalid' ? verdict : { kind: 'unknown' };
}
