import type { CookieOptions, Request, Response } from 'express';
import type { HttpConfig } from '../../src/config/types.js';
import { LINK_LIFETIME_MS } from '../../src/pool/donors/donation-links.js';
import { callbackPath, type Ticket } from '../../src/pool/keys/connect.js';
import { cookieOf, cookieOptions } from '../dashboard/session.js';
import { basePathOf } from '../pages.js';

const COOKIE = 'keypool_connect';
const VALUE = /^([\w-]{43})\.([\w-]{43})\.([\w-]+)$/;

/** The cookie goes to this sign-in's callback alone. Being `Lax`, it comes along when the provider redirects there. */
function optionsFor(http: HttpConfig, state: string): CookieOptions {
  return { ...cookieOptions(http), path: basePathOf(http) + callbackPath(state) };
}

export function keepTicket(http: HttpConfig, response: Response, ticket: Ticket, language: string): void {
  const { link, state, verifier } = ticket;
  // It outlasts the link, so that a donor who comes back late is told so.
  response.cookie(COOKIE, `${link}.${verifier}.${language}`, {
    ...optionsFor(http, state),
    maxAge: 4 * LINK_LIFETIME_MS,
  });
}

export function keptTicket(request: Request<{ state: string }>): { ticket: Ticket; language: string } | undefined {
  const [, link, verifier, language] = VALUE.exec(cookieOf(request, COOKIE) ?? '') ?? [];
  return link && verifier && language
    ? { ticket: { link, verifier, state: request.params.state }, language }
    : undefined;
}

export function forgetTicket(http: HttpConfig, response: Response, { state }: Ticket): void {
  response.clearCookie(COOKIE, optionsFor(http, state));
}
