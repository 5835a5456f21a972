import { VERSION_NEUTRAL } from '@nestjs/common';
import type { OperationDeclaration, OperationOptions } from '../../../core/src/index.js';
import { UNAVAILABLE } from '../../../support/src/index.js';
import type { AuthRuntime } from '../auth-runtime.js';
import { FORBIDDEN, THROTTLED, UNAUTHORIZED } from '../guard/refusals.js';
import type { SessionOptions } from '../sessions/session-options.js';
import { EndpointController } from './endpoint.js';
import type { EndpointName } from './endpoint-options.js';
import { identityLoginCommand, loginCommand, refreshCommand } from './login.commands.js';
import { joinPath } from './public-path.js';
import {
  EndSession,
  GetPublicKeys,
  ListSessions,
  LogOut,
  LogOutEverywhere,
  NO_SUCH_SESSION,
} from './session.commands.js';
import { AccessToken, CookieSession, JsonWebKeySet, OwnSession, Tokens } from './views.js';

export interface AuthEndpoints {
  readonly declarations: readonly OperationDeclaration[];
  /** The endpoint that answers OAuth's password grant, if one does. Swagger UI logs in with it. */
  readonly passwordGrant: OperationDeclaration | undefined;
}

const JSON_OR_FORM = ['application/json', 'application/x-www-form-urlencoded'];
// The app's own validation groups would leave these commands' constraints out.
const COMMON = { tags: ['auth'], groups: [], controller: EndpointController };

export function declareEndpoints({ options: { sessions, jwksPath }, keys }: AuthRuntime): AuthEndpoints {
  const named = sessions ? sessionEndpoints(sessions) : new Map<EndpointName, OperationDeclaration>();
  const declarations = [...named.values()];
  if (jwksPath !== false && (jwksPath || sessions || keys.signingKey()?.publicJwk)) {
    const summary = 'Get the public keys that verify tokens';
    const options = { ...COMMON, summary, returns: JsonWebKeySet, version: VERSION_NEUTRAL };
    declarations.push({ message: GetPublicKeys, method: 'GET', path: jwksPath ?? '/.well-known/jwks.json', options });
  }
  const grant = named.get('oauthLogin') ?? (sessions && isCustom(sessions) ? undefined : named.get('login'));
  return { declarations, passwordGrant: sessions?.cookies?.mode === 'tokens' ? undefined : grant };
}

function isCustom({ fields = {}, reply }: SessionOptions): boolean {
  const { username = 'username', password = 'password' } = fields;
  return reply !== undefined || username !== 'username' || password !== 'password';
}

function sessionEndpoints(sessions: SessionOptions): Map<EndpointName, OperationDeclaration> {
  const { prefix = '/auth', endpoints = {}, cookies, reply, identityProviders = {} } = sessions;
  const standard = !cookies ? Tokens : cookies.mode === 'tokens' ? CookieSession : AccessToken;
  const throws = [UNAUTHORIZED, ...(cookies ? [FORBIDDEN] : []), UNAVAILABLE];
  const returns = reply ? reply.returns : standard;
  const giving: OperationOptions = { status: 200, consumes: JSON_OR_FORM, throws, ...(returns && { returns }) };
  const login = { ...giving, throws: sessions.throttle === false ? throws : [...throws, THROTTLED] };
  const needsOAuth = isCustom(sessions) && endpoints.login !== false && cookies?.mode !== 'tokens';

  type Row = [OperationDeclaration['method'], path: string | false, OperationDeclaration['message'], OperationOptions];
  const rows: Record<EndpointName, Row> = {
    login: ['POST', '/login', loginCommand(sessions, false), { ...login, summary: 'Log in' }],
    oauthLogin: [
      'POST',
      needsOAuth && '/token',
      loginCommand(sessions, true),
      { ...login, returns: standard, summary: 'Log in as an OAuth 2.0 client' },
    ],
    identityLogin: [
      'POST',
      Object.keys(identityProviders).length > 0 && '/login/{provider}',
      identityLoginCommand(sessions),
      { ...giving, summary: "Log in with a third party's token" },
    ],
    refresh: [
      'POST',
      '/refresh',
      refreshCommand(sessions),
      { ...giving, summary: 'Swap the refresh token for new tokens' },
    ],
    logout: ['POST', '/logout', LogOut, { status: 204, summary: 'Log out' }],
    logoutEverywhere: [
      'POST',
      '/logout-everywhere',
      LogOutEverywhere,
      { status: 204, throws: [FORBIDDEN], summary: 'End all your sessions' },
    ],
    listSessions: [
      'GET',
      '/sessions',
      ListSessions,
      { returns: [OwnSession], throws: [FORBIDDEN], summary: 'List your sessions' },
    ],
    endSession: [
      'DELETE',
      '/sessions/{id}',
      EndSession,
      { status: 204, throws: [FORBIDDEN, NO_SUCH_SESSION], summary: 'End one of your sessions' },
    ],
  };
  const unknown = Object.keys(endpoints).find((name) => !Object.hasOwn(rows, name));
  if (unknown)
    throw new Error(`sessions.endpoints: there is no "${unknown}". There are ${Object.keys(rows).join(', ')}.`);

  const declared = new Map<EndpointName, OperationDeclaration>();
  for (const [name, [method, usual, message, options]] of Object.entries(rows) as [EndpointName, Row][]) {
    const path = endpoints[name] ?? usual;
    if (path === false) continue;
    declared.set(name, { message, method, path: joinPath(prefix, path), options: { ...COMMON, ...options } });
  }
  return declared;
}
