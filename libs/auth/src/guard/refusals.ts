import { ProblemException, type ProblemInit } from '../../../core/src/index.js';
import { UNAVAILABLE } from '../../../support/src/index.js';
import { AuthUnavailableError } from '../auth-unavailable.error.js';
import { ThrottledError } from '../passwords/login-throttle.js';
import type { AuthUser } from '../tokens/caller.js';
import type { TokenError } from '../tokens/token.error.js';
import type { SchemeDemand } from './access-rule.js';
import { CrossSiteError } from './cross-site.js';
import type { AuthReply } from './http.js';

/** What `WWW-Authenticate` offers on a route. */
export interface Challenges {
  /** `Bearer`, unless the route takes no token. */
  readonly tokenType: string | undefined;
  readonly others: readonly string[];
}

export const UNAUTHORIZED = { status: 401, title: 'Unauthorized' };
export const FORBIDDEN = { status: 403, title: 'Forbidden' };
export const THROTTLED = { status: 429, title: 'Too Many Requests' };

type Reply = AuthReply | undefined;

/** RFC 6750: a request with no token at all gets no error code. */
export function unauthenticated(error: TokenError | undefined, { tokenType, others }: Challenges, reply: Reply): Error {
  const parameters = error ? ` error="invalid_token", error_description=${quote(error.message)}` : '';
  const challenge = [...(tokenType ? [tokenType + parameters] : []), ...others].join(', ');
  const missing = others.length > 0 ? 'The request has no valid credentials.' : 'The request has no token.';
  const kind = { ...UNAUTHORIZED, members: { reason: error?.reason ?? 'not-found' } };
  return problem(kind, error?.message ?? missing, { 'WWW-Authenticate': challenge }, reply);
}

export function forbidden(
  { scopes = [], roles = [] }: SchemeDemand,
  user: AuthUser,
  { tokenType }: Challenges,
  reply: Reply,
): Error {
  const missingScopes = scopes.filter((scope) => !user.scopes.includes(scope));
  const missingRoles = roles.find((anyOf) => !anyOf.some((role) => user.roles.includes(role)));
  const detail = missingRoles
    ? `This needs the role ${missingRoles.join(' or ')}.`
    : `This needs the scope ${missingScopes.join(' and ')}.`;
  const scope = missingScopes.length > 0 ? `, scope=${quote(scopes.join(' '))}` : '';
  const headers: Headers = tokenType ? { 'WWW-Authenticate': `${tokenType} error="insufficient_scope"${scope}` } : {};
  return problem(FORBIDDEN, detail, headers, reply);
}

/** The problem for an error of ours that says nothing about the credentials. Any other error stays as it is. */
export function toProblem(error: unknown, reply: Reply): unknown {
  if (error instanceof CrossSiteError) return problem(FORBIDDEN, error.message, {}, reply);
  if (error instanceof AuthUnavailableError) return problem(UNAVAILABLE, error.message, { 'Retry-After': '1' }, reply);
  if (!(error instanceof ThrottledError)) return error;
  return problem(THROTTLED, error.message, { 'Retry-After': String(error.retryAfterSeconds) }, reply);
}

type Headers = Record<string, string>;

export function problem(kind: ProblemInit, detail: string, headers: Headers, reply: Reply): Error {
  // On a controller, Nest's own filter answers, and it knows nothing of a problem's headers.
  for (const [name, value] of Object.entries(headers)) reply?.header(name, value);
  return new ProblemException({ ...kind, detail, headers });
}

function quote(text: string): string {
  return `"${text.replace(/[^ -~]|["\\]/g, '?')}"`;
}
