import { timingSafeEqual } from 'node:crypto';
import type { Request, RequestHandler } from 'express';
import { Refusal } from '../../src/common/errors.js';
import { hashSecret } from '../../src/common/secrets.js';
import type { HttpConfig } from '../../src/config/types.js';
import type { Caller } from '../../src/limits/gate.js';

export const ADMIN: Caller = { kind: 'operator', id: 'admin' };

/** Hashes have one length, so comparing them does not give away the token's. */
const digestOf = (secret: string): Buffer => Buffer.from(hashSecret(secret));

function credentialsOf(request: Request): string[] {
  const bearer = /^Bearer +(.+)$/i.exec(request.get('authorization') ?? '')?.[1];
  return [bearer, request.get('x-api-key')].filter((credential) => credential !== undefined);
}

export function requireAdmin({ adminToken }: HttpConfig): RequestHandler {
  const expected = adminToken === undefined ? undefined : digestOf(adminToken);
  return (request, _response, next) => {
    if (!expected) throw new Refusal('unauthorized', 'This route is closed, because KEYPOOL_ADMIN_TOKEN is not set.');
    const offered = credentialsOf(request);
    if (offered.some((credential) => timingSafeEqual(digestOf(credential), expected))) return next();
    throw new Refusal(
      'unauthorized',
      offered.length > 0
        ? 'The admin token is wrong.'
        : 'Send the admin token as "Authorization: Bearer" or x-api-key.',
    );
  };
}
