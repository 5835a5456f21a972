import type { Type } from '@nestjs/common';
import type { Duration } from '../../../support/src/index.js';
import type { EndpointOptions } from '../endpoints/endpoint-options.js';
import type { ThrottleOptions } from '../passwords/login-throttle.js';
import type { PasswordHasher } from '../passwords/password-hasher.js';
import type { SessionStore } from '../stores/session-store.js';
import type { Claims } from '../tokens/claims.js';
import type { IdentityProvider } from './identity-provider.js';
import type { CookieOptions } from './session-cookies.js';
import type { SessionUser, UserProvider } from './user-provider.js';

/** Login, refresh and logout. Where a class is taken, it is one of the app's providers, or is built by the injector. */
export interface SessionOptions extends EndpointOptions {
  users: UserProvider | Type<UserProvider>;
  /** Default: in memory. */
  store?: SessionStore;
  /** The lifetime of an access token. Default: 15 minutes. */
  accessTtl?: Duration;
  /** A session ends if it is not refreshed for this long. Default: 14 days. */
  refreshTtl?: Duration;
  /** A session ends this long after its login, however it is used. Default: 90 days. */
  absoluteTtl?: Duration;
  /** How long a spent refresh token is still answered, for tabs that race. Default: 10 seconds. */
  reuseGrace?: Duration;
  /** A login past this number of sessions ends the user's oldest. Default: no limit. */
  maxPerUser?: number;
  /** Claims to add to the user's access tokens, at login and at each refresh. */
  addClaims?(user: SessionUser): Claims | Promise<Claims>;
  /** Default: `new Argon2Hasher()`. */
  hasher?: PasswordHasher;
  /** Limits on failed logins. */
  throttle?: ThrottleOptions | false;
  /** Third parties to log in with, by the name in `POST /auth/login/{provider}`. */
  identityProviders?: Record<string, IdentityProvider | Type<IdentityProvider>>;
  /** Browser mode. */
  cookies?: CookieOptions;
}
