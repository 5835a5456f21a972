import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { type Duration, toMilliseconds } from '../../../support/src/index.js';
import type { LocalKey } from '../keys/key-options.js';
import type { KeyRing } from '../keys/key-ring.js';
import type { RevocationWatch } from '../stores/revocation-watch.js';
import { audienceOfPurpose, toTokenError } from './claim-rules.js';
import { type Claims, readClaim } from './claims.js';
import { TokenError, type TokenFailure } from './token.error.js';
import type { TokenVerifier, VerifiedToken } from './token-verifier.js';

/** How the app's tokens are made. */
export interface IssuingOptions {
  /** The lifetime of a token that is given none. Default: 15 minutes. */
  ttl?: Duration;
  /** Claims to add to every token. Those that it is given win. */
  addClaims?(claims: Claims): Claims | Promise<Claims>;
  /** Makes the `jti`. Default: a random UUID. */
  tokenId?(claims: Claims): string | Promise<string>;
}

/** Options of `TokenService.issue`. */
export interface IssueOptions {
  /** Used unless the claims hold an `exp`. */
  ttl?: Duration;
  /** The `kid` of a configured key, or a key of its own, such as a tenant's. Default: the first that can sign. */
  key?: string | LocalKey;
  /** Makes a token that is no access token: it passes only a `verify` with the same purpose. */
  purpose?: string;
}

/** What a token must meet besides the rules of its key. */
export interface VerifyOptions {
  /** The purpose that it was issued with. */
  purpose?: string;
  /** The `jti`. */
  id?: string;
  subject?: string;
  /** The values that these claims must have, by name or path. */
  claims?: Claims;
  /** Passes by returning true. Text that it returns is the message of the failure. Runs only if the signature holds. */
  check?(claims: Claims): boolean | string | Promise<boolean | string>;
  /** The time to hold `exp`, `nbf`, `iat` and the key's retirement against. Revocation is always as of now. */
  at?: Date;
  /** The caller's `Cookie` header, for a token that is bound to a cookie. */
  cookies?: string;
}

/** Covers the leeway of any key within reason, and the clocks of other instances. */
const REVOCATION_MARGIN = 60 * 60_000;
const FOREVER = Date.UTC(9999, 0);

/** Issues, verifies and revokes tokens, inside or outside HTTP. */
export class TokenService {
  private readonly ttl: number;

  /** @internal */
  constructor(
    private readonly keys: KeyRing,
    private readonly verifier: TokenVerifier,
    private readonly revocations: RevocationWatch | undefined,
    private readonly issuing: IssuingOptions = {},
  ) {
    this.ttl = toMilliseconds(issuing.ttl ?? '15m', 'issuing.ttl');
  }

  /** Signs the claims, adding `iss`, `aud`, `iat`, `exp` and `jti` where they are left out. */
  async issue(claims: Claims, { ttl, key: choice, purpose }: IssueOptions = {}): Promise<string> {
    const key = typeof choice === 'object' ? await this.keys.parse(choice) : this.keys.signingKey(choice);
    if (!key?.sign) {
      const which = typeof choice === 'string' ? ` with the kid "${choice}"` : '';
      throw new Error(`No key${which} can sign. Give JwtAuthModule a key with a privateKey or a secret.`);
    }
    const { issuers, audiences } = key.rules;
    const iat = typeof claims.iat === 'number' ? claims.iat : Math.floor(Date.now() / 1000);
    const exp = iat + Math.ceil((ttl === undefined ? this.ttl : toMilliseconds(ttl, 'ttl')) / 1000);
    const standard = { iss: issuers?.[0], aud: audiences?.length === 1 ? audiences[0] : audiences, iat, exp };
    const given = Object.fromEntries(Object.entries(claims).filter(([, value]) => value !== undefined));
    const all: Claims = { ...standard, ...(await this.issuing.addClaims?.({ ...standard, ...given })), ...given };
    // The signer would leave a 0 or a null out, and the token would never expire.
    if (!all.exp) throw new Error('The claim exp must be a time in seconds since 1970. Or leave it out, and set ttl.');
    return key.sign({
      ...all,
      aud: purpose === undefined ? all.aud : audienceOfPurpose(purpose),
      jti: all.jti ?? (await this.issuing.tokenId?.(all)) ?? randomUUID(),
    });
  }

  /** The claims of a valid token. Throws a `TokenError` with every failed constraint, or an `AuthUnavailableError`. */
  async verify(token: string, options: VerifyOptions = {}): Promise<Claims> {
    const at = options.at?.getTime() ?? Date.now();
    if (Number.isNaN(at)) throw new Error('The option "at" is not a valid date.');
    const [verified, failures] = await this.verifier.examine(
      token,
      { now: at, purpose: options.purpose },
      options.cookies,
    );
    failures.push(...(await checkConstraints(verified, options)));
    if (failures.length > 0) throw toTokenError(failures);
    return verified.claims;
  }

  /** Like `verify`, but answers yes or no. It still throws when the store or the keys are out of reach. */
  async isValid(token: string, options?: VerifyOptions): Promise<boolean> {
    try {
      await this.verify(token, options);
      return true;
    } catch (error) {
      if (error instanceof TokenError) return false;
      throw error;
    }
  }

  /** Refuses the token with this `jti` from now on. Give its expiry, or the store remembers the id for good. */
  async revoke(id: string, expiresAt?: Date): Promise<void> {
    if (!this.revocations) throw new Error('Revoking needs a store. Give JwtAuthModule "sessions" or "revocations".');
    if (typeof id !== 'string' || id === '') throw new Error('Give the jti of the token to revoke.');
    const until = Math.min((expiresAt?.getTime() ?? NaN) + REVOCATION_MARGIN, FOREVER) || FOREVER;
    await this.revocations.revokeToken(id, until);
  }
}

/** An option that is present counts even if it is undefined: `{ subject: user?.id }` must not pass everyone. */
async function checkConstraints({ claims, user, tokenId }: VerifiedToken, options: VerifyOptions) {
  const failures: TokenFailure[] = [];
  const expect = (constraint: string, actual: unknown, expected: unknown) => {
    if (expected !== undefined && isDeepStrictEqual(actual, expected)) return;
    failures.push({ constraint, message: `The claim ${constraint} does not have the expected value.` });
  };
  if ('id' in options) expect('jti', tokenId, options.id);
  if ('subject' in options) expect('sub', user.id || undefined, options.subject);
  for (const [path, value] of Object.entries(options.claims ?? {})) expect(path, readClaim(claims, path), value);
  const verdict = options.check ? await options.check(claims) : true;
  if (verdict !== true) failures.push({ constraint: 'check', message: verdict || 'The token fails a check.' });
  return failures;
}
