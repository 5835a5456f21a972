import type { TokenSource } from './guard/token-source.js';
import type { JwtKey, KeyRules } from './keys/key-options.js';
import type { SessionOptions } from './sessions/session-options.js';
import type { SessionStore } from './stores/session-store.js';
import type { AuthUser, ClaimNames } from './tokens/caller.js';
import type { IssuingOptions } from './tokens/token.service.js';

/** Options of `JwtAuthModule`. The rules that it shares with keys are the defaults for every key. */
export interface JwtAuthOptions extends KeyRules {
  /** The first that can sign, signs. */
  keys: readonly JwtKey[];
  /** Where to look for the token; the first place that has one counts. Default: `Authorization: Bearer`. */
  tokenFrom?: TokenSource | readonly TokenSource[];
  /** Origins besides the app's own whose pages may send requests that a cookie authenticates. */
  trustedOrigins?: readonly string[];
  claimNames?: ClaimNames;
  /** The roles that each role implies, as in `{ admin: ['editor'], editor: ['viewer'] }`. */
  roleHierarchy?: Record<string, readonly string[]>;
  /** Gives what `req.user` and `@FromUser()` get, on every request. If it gives nothing, the answer is 401. */
  loadUser?(user: AuthUser): unknown;
  /** How many verified tokens are remembered. Default: 5,000. */
  cacheSize?: number;
  issuing?: IssuingOptions;
  /** Where the public keys are served, if the app has sessions or a private key. Default: `/.well-known/jwks.json`. */
  jwksPath?: string | false;
  sessions?: SessionOptions;
  /** For an app without `sessions`: a store to revoke tokens in, and to learn of ended sessions from. */
  revocations?: SessionStore;
}
