import type { Request } from 'express';
import ipaddr from 'ipaddr.js';

/** Whom a rate limit counts: an IPv4 address, or an IPv6 /64, since one subscriber has all of that. */
export function networkOf(request: Request): string {
  // Some proxies add the port to the address that they forward.
  const text = (request.ip ?? '').replace(/^\[(.+)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2');
  if (!ipaddr.isValid(text)) return 'unknown';
  const address = ipaddr.process(text);
  return address instanceof ipaddr.IPv6 ? address.parts.slice(0, 4).join(':') : address.toString();
}
