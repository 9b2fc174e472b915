import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { isAmong } from '../../src/common/addresses.js';
import { hashSecret } from '../../src/common/secrets.js';
import type { Core } from '../../src/core/core.js';
import type { Caller, HttpOrigin } from '../../src/limits/gate.js';
import { Refusal } from '../../src/wording/refusal.js';
import { pendingHeaders } from './reply-headers.js';
import { requestIdOf } from './request-id.js';

/** Tells who is calling, from the headers alone, so that no stranger's body is ever read. */
export interface Callers {
  /** A client or the admin. */
  identify(request: IncomingMessage, response: ServerResponse): Caller;
  requireAdmin(request: IncomingMessage): void;
}

export const ADMIN = { kind: 'operator', id: 'admin' } as const;

/** Hashes have one length, so comparing them does not give away the token's. */
const digestOf = (secret: string): Buffer => Buffer.from(hashSecret(secret));

function credentialsOf({ headers }: IncomingMessage): string[] {
  const bearer = /^Bearer +(.+)$/i.exec(headers.authorization ?? '')?.[1];
  return [bearer, headers['x-api-key']].filter((credential) => typeof credential === 'string');
}

export function createCallers({ config: { http }, clients }: Core): Callers {
  const adminDigest = http.adminToken === undefined ? undefined : digestOf(http.adminToken);
  const isTrustedProxy = isAmong(http.trustedProxies);

  function whoIs(offered: string[]): Caller | undefined {
    for (const credential of offered) {
      const client = clients.authenticate(credential);
      if (client) return { kind: 'client', id: client.id, name: client.name, client };
      if (adminDigest && timingSafeEqual(digestOf(credential), adminDigest)) return { ...ADMIN };
    }
    return undefined;
  }

  function unauthorized(offered: string[], what: string, fault: string): Refusal {
    const advice = `Send ${what} as "Authorization: Bearer" or x-api-key.`;
    return new Refusal('unauthorized', offered.length > 0 ? fault : advice);
  }

  return {
    identify(request: IncomingMessage, response: ServerResponse): Caller {
      const offered = credentialsOf(request);
      const caller = whoIs(offered);
      if (!caller) throw unauthorized(offered, 'a client’s secret', 'The secret is wrong, expired or revoked.');
      const http: HttpOrigin = {
        url: request.url ?? '/',
        headers: request.headers,
        remoteAddress: request.socket.remoteAddress ?? '',
        isTrustedProxy,
        setReplyHeader: (name, value) => pendingHeaders(response).set(name, value),
      };
      return Object.assign(caller, { http, requestId: requestIdOf(response) });
    },
    requireAdmin(request: IncomingMessage): void {
      const offered = credentialsOf(request);
      const caller = whoIs(offered);
      if (caller?.kind === 'operator') return;
      if (caller) throw new Refusal('forbidden', 'This route needs the admin token, not a client’s secret.');
      if (!adminDigest)
        throw new Refusal('unauthorized', 'This route is closed, because KEYPOOL_ADMIN_TOKEN is not set.');
      throw unauthorized(offered, 'the admin token', 'The admin token is wrong.');
    },
  };
}
