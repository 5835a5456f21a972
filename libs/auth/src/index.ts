export { type JwtAuthAsyncOptions, JwtAuthModule } from './jwt-auth.module.js';
export type { JwtAuthOptions } from './jwt-auth-options.js';
export { AuthUnavailableError } from './auth-unavailable.error.js';

export { Access, Public, Roles, Schemes, Scopes } from './guard/access.decorators.js';
export type { AccessRule } from './guard/access-rule.js';
export { AuthScheme, type SecurityScheme } from './guard/auth-scheme.js';
export { JwtGuard } from './guard/jwt.guard.js';
export { JWT_STRATEGY } from './guard/jwt.strategy.js';

export type { JwtAlgorithm, JwtKey, LocalKey } from './keys/key-options.js';
export type { AuthUser } from './tokens/caller.js';
export type { Claims } from './tokens/claims.js';
export { TokenError, type TokenFailure, type TokenFailureReason } from './tokens/token.error.js';
export { TokenService } from './tokens/token.service.js';

export type { TokenReply } from './endpoints/endpoint-options.js';
export { Argon2Hasher } from './passwords/argon2-hasher.js';
export { PasswordHasher } from './passwords/password-hasher.js';
export { type Identity, type IdentityProvider, openIdConnect } from './sessions/identity-provider.js';
export type { SessionInfo } from './sessions/session.js';
export { SessionService } from './sessions/session.service.js';
export type { SessionOptions } from './sessions/session-options.js';
export { SessionRefusedError } from './sessions/session-refused.error.js';
export type { SessionTokens } from './sessions/session-tokens.js';
export { inMemoryUsers, type SessionUser, type UserProvider } from './sessions/user-provider.js';

export { InMemorySessionStore } from './stores/in-memory-session.store.js';
export { sessionStoreContract } from './stores/session-store.contract.js';
export type { Attempts, Revocation, SessionStore, StoredSession } from './stores/session-store.js';

export {
  AuthenticationFailedEvent,
  EveryoneLoggedOutEvent,
  LoggedInEvent,
  LoggedOutEvent,
  LoginFailedEvent,
  RefreshedEvent,
  RefreshFailedEvent,
  type SessionFailureReason,
} from './events.js';
