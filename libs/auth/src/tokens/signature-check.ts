import { BoundedMap, type MaybeAsync } from '../../../support/src/index.js';
import type { Key } from '../keys/key.js';
import type { KeyRing } from '../keys/key-ring.js';
import type { KeyHint } from '../keys/key-source.js';
import { checkClaims, type Occasion } from './claim-rules.js';
import type { ClaimPath, Claims } from './claims.js';
import { readSegment } from './read-segment.js';
import { malformedToken, refusal, type TokenError, type TokenFailure } from './token.error.js';

/** A token whose signature holds, with the rules of its key that it breaks. */
export interface SignedToken {
  readonly key: Key;
  readonly claims: Claims;
  readonly failures: TokenFailure[];
}

/** Node's own limit on all the headers of a request. */
const MOST_CHARACTERS = 16 * 1024;

/** Finds the key that signed a token, and holds the claims to that key's rules. */
export class SignatureCheck {
  /** An issuer sends the same header every time. */
  private readonly hints = new BoundedMap<string, KeyHint>(64);

  constructor(
    private readonly keys: KeyRing,
    private readonly subjectClaim: ClaimPath,
  ) {}

  /** Synchronous unless a key has to be fetched. Throws a `TokenError` if no key signed the token. */
  run(token: string, occasion: Occasion): MaybeAsync<SignedToken> {
    const hint = this.hintOf(token);
    const known = this.keys.known(hint);
    const signed = this.tryKeys(known, token, occasion);
    if (signed && isForItsKey(signed)) return signed;
    if (this.keys.canDiscover(hint)) return this.tryDiscovered(hint, token, occasion, known, signed);
    if (signed) return signed;
    throw unsigned(known.length > 0);
  }

  private hintOf(token: string): KeyHint {
    const end = typeof token === 'string' && token.length <= MOST_CHARACTERS ? token.indexOf('.') : -1;
    if (end < 0 || token.indexOf('.', end + 1) < 0) throw malformedToken();
    const segment = token.slice(0, end);
    const hint = this.hints.get(segment);
    if (hint) return hint;
    const { alg, kid } = readSegment(segment);
    if (typeof alg !== 'string' || (kid !== undefined && typeof kid !== 'string')) throw malformedToken();
    return this.hints.set(segment, { alg, kid });
  }

  /** One key may be listed twice with different rules, so a pass under any of them counts. */
  private tryKeys(keys: readonly Key[], token: string, occasion: Occasion): SignedToken | undefined {
    let best: SignedToken | undefined;
    for (const key of keys) {
      const claims = open(key, token);
      if (!claims) continue;
      const failures = checkClaims(claims, key.rules, this.subjectClaim, occasion);
      const signed = { key, claims, failures };
      if (failures.length === 0) return signed;
      if (!best || (isForItsKey(signed) && !isForItsKey(best))) best = signed;
    }
    return best;
  }

  private async tryDiscovered(
    hint: KeyHint,
    token: string,
    occasion: Occasion,
    tried: readonly Key[],
    misfit: SignedToken | undefined,
  ): Promise<SignedToken> {
    let hadKey = tried.length > 0;
    const attempts = this.keys.discover(hint, token).map(async (discovery) => {
      const keys = (await discovery).filter((key) => !tried.includes(key));
      hadKey ||= keys.length > 0;
      const signed = this.tryKeys(keys, token, occasion);
      if (signed && isForItsKey(signed)) return signed;
      misfit ??= signed;
      return Promise.reject(undefined);
    });
    try {
      return await Promise.any(attempts);
    } catch (error) {
      const obstacle = (error as AggregateError).errors.find(Boolean);
      if (misfit && !obstacle) return misfit;
      throw obstacle ?? unsigned(hadKey);
    }
  }
}

/** The tenants of one provider often share its keys, so another source may hold this key for the token's issuer. */
function isForItsKey({ failures }: SignedToken): boolean {
  return !failures.some(({ constraint }) => constraint === 'iss' || constraint === 'aud');
}

function open(key: Key, token: string): Claims | undefined {
  try {
    return key.open(token);
  } catch (error) {
    // The library's error may hold the payload, so it goes no further.
    if (/MALFORMED|INVALID_PAYLOAD/.test(String((error as { code?: string }).code))) throw malformedToken();
    return undefined;
  }
}

function unsigned(hadKey: boolean): TokenError {
  return hadKey
    ? refusal('invalid', 'signature', 'The signature of the token is not valid.')
    : refusal('invalid', 'key', 'No key matches the kid and alg of the token.');
}
