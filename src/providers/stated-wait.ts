import { SECOND } from '../common/clock.js';
import { asText } from '../common/json.js';
import type { ProviderError } from './provider-error.js';

/** How long the provider asks us to wait, in milliseconds. */
export function statedWait({ headers }: ProviderError, now: number): number | undefined {
  const retryAfter = asText(headers['retry-after']);
  const waits = [
    Number.parseFloat(asText(headers['retry-after-ms'])),
    /^[\d.]+$/.test(retryAfter) ? Number(retryAfter) * SECOND : Date.parse(retryAfter) - now,
  ];
  return waits.find((wait) => wait > 0);
}
