import type { KeyObject } from 'node:crypto';
import type { JwtAlgorithm } from './key-options.js';

export const ALGORITHMS = [
  ...['HS', 'RS', 'PS', 'ES'].flatMap((family) => [256, 384, 512].map((bits) => family + bits)),
  'EdDSA',
] as JwtAlgorithm[];

export const CURVES: Record<string, string> = { ES256: 'prime256v1', ES384: 'secp384r1', ES512: 'secp521r1' };
const LEAST_RSA_BITS = 2048;

/** Throws, with the reason, unless the key is of the kind and strength that RFC 7518 asks for the algorithm. */
export function assertKeyFits(alg: JwtAlgorithm, key: KeyObject): void {
  const type = key.asymmetricKeyType;
  const { modulusLength = 0, namedCurve } = key.asymmetricKeyDetails ?? {};
  const misfit = (needed: string) => new Error(`${alg} needs ${needed}, but this key is ${namedCurve ?? type}.`);

  if (alg.startsWith('HS')) {
    const [least, size = 0] = [Number(alg.slice(2)) / 8, key.symmetricKeySize];
    if (size >= least) return;
    throw new Error(
      `the secret has ${size} bytes, and ${alg} needs at least ${least}. Make one with: openssl rand -base64 ${least}`,
    );
  } else if (alg === 'EdDSA') {
    if (type !== 'ed25519' && type !== 'ed448') throw misfit('an Ed25519 or Ed448 key');
  } else if (alg in CURVES) {
    if (namedCurve !== CURVES[alg]) throw misfit(`an EC key on the curve ${CURVES[alg]}`);
  } else if (type !== 'rsa') {
    throw misfit('an RSA key');
  } else if (modulusLength < LEAST_RSA_BITS) {
    throw new Error(`the RSA key has ${modulusLength} bits, and ${alg} needs at least ${LEAST_RSA_BITS}.`);
  }
}
