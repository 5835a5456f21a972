import { andThen, BoundedMap, isPromise, type MaybeAsync } from '../../../support/src/index.js';
import type { KeyRing } from '../keys/key-ring.js';
import { sessionIdOf } from '../sessions/session-id.js';
import type { RevocationWatch } from '../stores/revocation-watch.js';
import type { Caller, ClaimMapping } from './caller.js';
import { type Occasion, toTokenError, validUntil } from './claim-rules.js';
import { type Claims, deepFreeze } from './claims.js';
import { meetsBinding, UNBOUND } from './cookie-binding.js';
import { SignatureCheck, type SignedToken } from './signature-check.js';
import type { TokenFailure } from './token.error.js';

export interface VerifiedToken extends Caller {
  readonly token: string;
  readonly tokenId: string | undefined;
  /** Set if the token belongs to a session in our store. */
  readonly sessionId: string | undefined;
  readonly verifiedAt: number;
  readonly cachedUntil: number;
}

/** A fetched or loaded key can be withdrawn, so what it verified is looked at again after this long. */
const BORROWED_KEY_TRUST = 30_000;
const REVOKED = { constraint: 'revocation', message: 'The token was revoked, or its session has ended.' };

/** The one way from a token to its verified claims. */
export class TokenVerifier {
  private readonly signatures: SignatureCheck;
  private readonly cache: BoundedMap<number, VerifiedToken>;

  constructor(
    private readonly keys: KeyRing,
    private readonly mapping: ClaimMapping,
    private readonly revocations: RevocationWatch | undefined,
    cacheSize: number,
  ) {
    if (!Number.isInteger(cacheSize) || cacheSize < 0) throw new Error('cacheSize must be a whole number, 0 or more.');
    this.signatures = new SignatureCheck(keys, mapping.subject);
    this.cache = new BoundedMap(cacheSize);
  }

  /** For requests: synchronous unless a key or the store has to be asked. Throws, or rejects with, a `TokenError`. */
  verify(token: string, cookieHeader: string | undefined): MaybeAsync<VerifiedToken> {
    const now = Date.now();
    const cached = this.cache.get(cacheKeyOf(token));
    if (cached?.token === token && now < cached.cachedUntil && now >= cached.verifiedAt) {
      return this.admit(cached, cookieHeader);
    }
    return andThen(this.signatures.run(token, { now }), (signed) => {
      if (signed.failures.length > 0) throw toTokenError(signed.failures);
      return this.admit(this.cache.set(cacheKeyOf(token), this.describe(token, signed, now)), cookieHeader);
    });
  }

  /** The same checks at any time, uncached, going on after the first that fails. Throws only for a bad signature. */
  async examine(token: string, occasion: Occasion, cookieHeader?: string): Promise<[VerifiedToken, TokenFailure[]]> {
    const signed = await this.signatures.run(token, occasion);
    const verified = this.describe(token, signed, occasion.now);
    const failures = [...signed.failures];
    if (!meetsBinding(verified.claims, cookieHeader)) failures.push(UNBOUND);
    if (await this.revocations?.isRevoked(verified)) failures.push(REVOKED);
    return [verified, failures];
  }

  private describe(token: string, { key, claims }: SignedToken, now: number): VerifiedToken {
    return {
      token,
      claims: deepFreeze(claims),
      user: this.mapping.toCaller(claims).user,
      tokenId: tokenIdOf(claims),
      sessionId: key.rules.checkSessions ? sessionIdOf(claims) : undefined,
      verifiedAt: now,
      cachedUntil: Math.min(validUntil(claims, key.rules), this.keys.holds(key) ? Infinity : now + BORROWED_KEY_TRUST),
    };
  }

  /** What no cache may answer. */
  private admit(verified: VerifiedToken, cookieHeader: string | undefined): MaybeAsync<VerifiedToken> {
    if (!meetsBinding(verified.claims, cookieHeader)) throw toTokenError([UNBOUND]);
    const revoked = this.revocations?.isRevoked(verified) ?? false;
    return isPromise(revoked) ? revoked.then((answer) => unless(answer, verified)) : unless(revoked, verified);
  }
}

/** The end of the signature finds the entry, and the whole token is then compared. Two tokens with one key take turns. */
function cacheKeyOf(token: string): number {
  let key = 0;
  for (let at = Math.max(0, token.length - 10); at < token.length; at++)
    key = Math.imul(key, 131) + token.charCodeAt(at);
  return key & 0x3fffffff;
}

function unless(revoked: boolean, verified: VerifiedToken): VerifiedToken {
  if (revoked) throw toTokenError([REVOKED]);
  return verified;
}

function tokenIdOf({ jti }: Claims): string | undefined {
  return typeof jti === 'string' || typeof jti === 'number' ? String(jti) : undefined;
}
