import { createHash } from 'node:crypto';
import { readCookie } from '../guard/http.js';
import type { Claims } from './claims.js';

/** The confirmation claim (RFC 7800) of a token that is good only beside an HttpOnly cookie. */
interface Confirmation {
  cookie?: unknown;
  'cookie#S256'?: unknown;
}

const hash = (value: string) => createHash('sha256').update(value).digest('base64url');

/** The token names its cookie, so that an app which only verifies needs no option to enforce the binding. */
export function bindingClaims(cookieName: string, value: string): Claims {
  return { cnf: { cookie: cookieName, 'cookie#S256': hash(value) } satisfies Confirmation };
}

export function meetsBinding(claims: Claims, cookieHeader: string | undefined): boolean {
  const confirmation = claims.cnf as Confirmation | null | undefined;
  if (confirmation?.cookie === undefined) return true;
  const value = readCookie(cookieHeader, String(confirmation.cookie));
  return value !== undefined && hash(value) === confirmation['cookie#S256'];
}

export const UNBOUND = { constraint: 'binding', message: 'The cookie that the token is bound to is missing or wrong.' };
