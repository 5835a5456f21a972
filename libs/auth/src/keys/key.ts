import { createHash, createPublicKey, type JsonWebKey, type KeyObject } from 'node:crypto';
import type { Claims } from '../tokens/claims.js';
import { type ClaimRules, toClaimRules } from '../tokens/claim-rules.js';
import { ALGORITHMS, assertKeyFits } from './algorithms.js';
import { readPrivateKey, readPublicKey, readSecret } from './key-material.js';
import type { JwtAlgorithm, KeyRules, LocalKey } from './key-options.js';

/** A key, parsed and checked. This file is the only one that makes or checks a signature. */
export interface Key {
  /** As configured, or else the thumbprint of a public key. */
  readonly kid: string | undefined;
  /** Whether the `kid` was configured. If not, the key is also tried for tokens with an unknown one. */
  readonly named: boolean;
  readonly alg: JwtAlgorithm;
  readonly rules: ClaimRules;
  readonly publicJwk: JsonWebKey | undefined;
  /** The claims of a token whose signature holds. Throws a `fast-jwt` error otherwise. */
  readonly open: (token: string) => Claims;
  readonly sign: ((claims: Claims) => string) | undefined;
}

export async function parseKey(options: LocalKey, defaults: KeyRules): Promise<Key> {
  const { alg } = options;
  if (!ALGORITHMS.includes(alg)) throw new Error(`alg must be one of ${ALGORITHMS.join(', ')}.`);
  const rules = toClaimRules(options, defaults);
  const { verifying, signing } = alg.startsWith('HS') ? await readShared(options) : await readPair(options);
  assertKeyFits(alg, verifying);

  const jwk = verifying.type === 'public' ? verifying.export({ format: 'jwk' }) : undefined;
  const kid = options.kid ?? (jwk && thumbprint(jwk));
  const { createSigner, createVerifier } = await import('fast-jwt');
  return {
    kid,
    named: options.kid !== undefined,
    alg,
    rules,
    publicJwk: jwk && { ...jwk, kid, alg, use: 'sig' },
    // Time claims are checked with all the others, so that a refusal can list every fault.
    open: createVerifier({
      key: serialize(verifying),
      algorithms: [alg],
      ignoreExpiration: true,
      ignoreNotBefore: true,
    }),
    sign:
      signing && options.sign !== false ? createSigner({ key: serialize(signing), algorithm: alg, kid }) : undefined,
  };
}

async function readShared({ alg, secret, publicKey, privateKey }: LocalKey) {
  if (publicKey || privateKey) throw new Error(`${alg} takes a secret, not a publicKey or privateKey.`);
  const key = await readSecret(secret);
  return { verifying: key, signing: key };
}

async function readPair(options: LocalKey) {
  const { alg, secret, publicKey, privateKey, passphrase } = options;
  if (secret) throw new Error(`${alg} takes a publicKey or privateKey, not a secret.`);
  if (!privateKey && (publicKey || !('privateKey' in options))) {
    return { verifying: await readPublicKey(publicKey), signing: undefined };
  }
  const signing = await readPrivateKey(privateKey, passphrase);
  const verifying = createPublicKey(signing);
  if (publicKey && serialize(await readPublicKey(publicKey)) !== serialize(verifying)) {
    throw new Error('publicKey and privateKey are not a pair. Leave publicKey out: it follows from privateKey.');
  }
  return { verifying, signing };
}

/** `fast-jwt` takes no parsed key. It parses this form once, when the signer or verifier is made. */
function serialize(key: KeyObject): string | Buffer {
  if (key.type === 'secret') return key.export();
  return key.export({ format: 'pem', type: key.type === 'public' ? 'spki' : 'pkcs8' });
}

/** RFC 7638. */
function thumbprint({ crv, e, kty, n, x, y }: JsonWebKey): string {
  return createHash('sha256').update(JSON.stringify({ crv, e, kty, n, x, y })).digest('base64url');
}
