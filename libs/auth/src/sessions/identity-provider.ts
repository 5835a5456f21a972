import { type Duration, toMilliseconds } from '../../../support/src/index.js';
import { fetchJson, toTrustedUrl } from '../keys/fetch-json.js';
import type { RemoteKeys } from '../keys/key-options.js';
import { KeyRing } from '../keys/key-ring.js';
import { RemoteKeySet } from '../keys/remote-key-set.js';
import { toTokenError } from '../tokens/claim-rules.js';
import type { Claims } from '../tokens/claims.js';
import { SignatureCheck } from '../tokens/signature-check.js';

/** Someone for whom a third party vouches. */
export interface Identity {
  /** Their lasting id at that party. Match accounts by this, not by an email address. */
  readonly subject: string;
  readonly claims: Claims;
}

/** Checks a third party's token for `POST /auth/login/{provider}`. */
export interface IdentityProvider {
  /** To refuse, give undefined or throw a `TokenError`. Throw an `AuthUnavailableError` if the party is down. */
  verify(token: string, request: { readonly nonce?: string }): Promise<Identity | undefined>;
}

/** Options of `openIdConnect`. */
export interface OpenIdConnectOptions extends Pick<RemoteKeys, 'alg' | 'leeway' | 'timeout' | 'allowHttp'> {
  issuer: string;
  /** Your client's id at the issuer, or those of all your clients. */
  clientId: string | string[];
  /** Default: as the issuer's discovery document says. */
  jwksUri?: string;
  /** The greatest age of an id token, which bounds the replay of a stolen one. Default: 10 minutes. */
  maxAge?: Duration;
}

/** Logs users in with an OpenID Connect id token. */
export function openIdConnect({
  issuer,
  clientId,
  jwksUri,
  maxAge,
  ...options
}: OpenIdConnectOptions): IdentityProvider {
  if (!issuer || !clientId) throw new Error('openIdConnect needs an issuer and a clientId.');
  const [clientIds, oldest] = [[clientId].flat(), toMilliseconds(maxAge ?? '10m', 'maxAge')];
  const rules = { issuer, audience: clientIds, requiredClaims: ['sub', 'exp', 'iat'] };

  async function discover(url: URL, timeout: number): Promise<URL> {
    const metadata = await fetchJson(url, timeout);
    if (metadata.issuer !== issuer) throw new Error('its discovery document names another issuer');
    return toTrustedUrl(String(metadata.jwks_uri), 'its jwks_uri', options.allowHttp);
  }
  const start = jwksUri ?? `${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`;
  toTrustedUrl(start, jwksUri ? 'jwksUri' : 'issuer', options.allowHttp);
  const keys = new RemoteKeySet({ ...options, jwksUri: start }, rules, jwksUri ? undefined : discover);
  const signatures = new SignatureCheck(new KeyRing([], [keys], rules), 'sub');

  return {
    async verify(token, { nonce }) {
      const now = Date.now();
      const { claims, failures, key } = await signatures.run(token, { now });
      const fail = (constraint: string, message: string) => failures.push({ constraint, message });
      const isShared = [claims.aud].flat().some((audience) => !clientIds.includes(audience as string));
      if ((isShared || claims.azp !== undefined) && !clientIds.includes(claims.azp as string)) {
        fail('azp', 'The token was issued to another client.');
      }
      if (now - Number(claims.iat) * 1000 > oldest + key.rules.leeway)
        fail('iat', 'The token was issued too long ago.');
      if (nonce !== undefined && claims.nonce !== nonce) fail('nonce', 'The token has another nonce.');
      // A back-channel logout token has the same issuer and audience as an id token.
      if (claims.events !== undefined) fail('events', 'The token is not an id token.');
      if (failures.length > 0) throw toTokenError(failures);
      return { subject: String(claims.sub), claims };
    },
  };
}
