import ipaddr from 'ipaddr.js';
import { SetupError } from '../common/errors.js';

interface Address {
  given: string | undefined;
  host: string;
  port: number;
  /** Whether Keypool serves HTTPS itself. */
  isHttps: boolean;
}

/** The base of links. Donors type keys into pages under it, so it is HTTPS unless it never leaves the machine. */
export function publicUrlOf({ given, host, port, isHttps }: Address): string {
  if (given !== undefined) {
    const { protocol, hostname } = new URL(given);
    if (protocol === 'https:' || isLoopback(hostname)) return given;
    throw new SetupError(
      'KEYPOOL_PUBLIC_URL must start with https:// unless it is loopback, as donors send keys to it.',
    );
  }
  const scheme = isHttps ? 'https' : 'http';
  if (rangeOf(host) === 'unspecified') return `${scheme}://127.0.0.1:${port}`;
  if (isHttps || isLoopback(host)) return `${scheme}://${host.includes(':') ? `[${host}]` : host}:${port}`;
  throw new SetupError('KEYPOOL_PUBLIC_URL must be set to an https:// address when KEYPOOL_HOST is not loopback.');
}

export function isLoopback(host: string): boolean {
  return host.toLowerCase() === 'localhost' || rangeOf(host) === 'loopback';
}

function rangeOf(host: string): string | undefined {
  const address = host.replace(/^\[(.*)\]$/, '$1');
  return ipaddr.isValid(address) ? ipaddr.process(address).range() : undefined;
}
