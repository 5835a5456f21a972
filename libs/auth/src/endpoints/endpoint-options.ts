import type { Type } from '@nestjs/common';
import type { SessionUser } from '../sessions/user-provider.js';

/** The endpoints of sessions. */
export type EndpointName =
  'login' | 'oauthLogin' | 'identityLogin' | 'refresh' | 'logout' | 'logoutEverywhere' | 'listSessions' | 'endSession';

/** The answer to a login or a refresh, as OAuth 2.0 has it. A token that travels in a cookie is left out. */
export interface TokenReply {
  readonly access_token?: string;
  readonly token_type?: string;
  readonly expires_in: number;
  readonly refresh_token?: string;
}

/** How the endpoints of sessions look. */
export interface EndpointOptions {
  /** Default: `/auth`. */
  prefix?: string;
  /** Another path for an endpoint, after the prefix, or false to turn it off. */
  endpoints?: Partial<Record<EndpointName, string | false>>;
  /** Other names for the fields of a request, such as `{ username: 'email' }`. */
  fields?: { username?: string; password?: string; refreshToken?: string };
  /** Another answer to a login and a refresh. `returns` documents it, and lets only its fields out. */
  reply?: { returns?: Type; build(tokens: TokenReply, user: SessionUser): object | Promise<object> };
}
