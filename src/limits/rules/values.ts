import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';
import type { RuleSource } from '../../config/sections/rate-limits.js';
import type { Caller, HttpOrigin } from '../gate.js';

function headerValues(http: HttpOrigin | undefined, name: string): string[] {
  return [http?.headers[name]].flat().filter((value) => typeof value === 'string');
}

function paramValues(http: HttpOrigin | undefined, name: string): string[] {
  return new URLSearchParams(/\?([^#]*)/.exec(http?.url ?? '')?.[1]).getAll(name);
}

function cookieValues(http: HttpOrigin | undefined, name: string): string[] {
  return (http?.headers.cookie ?? '').split(';').flatMap((cookie) => {
    const [key = '', ...rest] = cookie.split('=');
    const value = rest.join('=').trim();
    return key.trim() === name ? [value.replace(/^"(.*)"$/, '$1')] : [];
  });
}

/** One spelling for each address, without the port or zone that may come with it. */
function addressIn(text: string): string | undefined {
  const bare = text.replace(/^\[(.+)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2').replace(/%.*/, '');
  return isIP(bare) !== 0 && ipaddr.isValid(bare) ? ipaddr.process(bare).toString() : undefined;
}

/** Each proxy appends the address that it saw, so a hop is believed only if the one to its right is trusted. */
function callerAddress(http: HttpOrigin, header: string): string | undefined {
  let address = addressIn(http.remoteAddress);
  for (const hop of headerValues(http, header).join(',').split(',').reverse()) {
    if (address === undefined || !http.isTrustedProxy(address)) break;
    const named = header === 'forwarded' ? /(?:^|;) ?for="?([^";]*)/i.exec(hop.trim())?.[1] : hop.trim();
    const next = addressIn(named ?? '');
    if (next === undefined) break;
    address = next;
  }
  return address;
}

function consumerOf({ kind, id, name, client }: Caller): string | undefined {
  if (kind === 'member') return id;
  return kind === 'client' ? (client?.name ?? name) : undefined;
}

const READERS: Record<RuleSource, (caller: Caller, field: string) => (string | undefined)[]> = {
  header: ({ http }, field) => headerValues(http, field),
  param: ({ http }, field) => paramValues(http, field),
  cookie: ({ http }, field) => cookieValues(http, field),
  ip: ({ http }, field) => [http && callerAddress(http, field)],
  consumer: (caller) => [consumerOf(caller)],
  role: ({ discord }) => discord?.roleIds ?? [],
  channel: ({ discord }) => discord?.channelIds ?? [],
};

/** What a request shows to a source: nothing, one value, or several, as with a member's roles. */
export function valuesOf(caller: Caller, source: RuleSource, field: string): string[] {
  return READERS[source](caller, field).flatMap((value) => value || []);
}
