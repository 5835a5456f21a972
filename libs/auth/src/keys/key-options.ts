import type { JsonWebKey, KeyObject } from 'node:crypto';
import type { Duration } from '../../../support/src/index.js';
import type { Claims } from '../tokens/claims.js';

/** A signature algorithm of JSON Web Signature. */
export type JwtAlgorithm = `${'HS' | 'RS' | 'PS' | 'ES'}${256 | 384 | 512}` | 'EdDSA';

/** PEM (with any line ends, or in base64), a certificate, a JWK, bytes, a parsed key, or a file that holds one. */
export type KeyMaterial = string | Uint8Array | KeyObject | JsonWebKey | { file: string };

type KeyInput = KeyMaterial | (() => KeyMaterial | Promise<KeyMaterial>);

/** What a token must satisfy besides its signature. The module's options give the defaults, and a key its own. */
export interface KeyRules {
  /** The accepted values of `iss`. Tokens that we issue get the first. */
  issuer?: string | string[];
  /** `aud` must hold one of these. */
  audience?: string | string[];
  /** Default: the subject claim and `exp`. */
  requiredClaims?: string[];
  /** Allowed clock difference on `exp`, `nbf` and `iat`. Default: 30 seconds. */
  leeway?: Duration;
  /** Tokens issued earlier, or with no `iat`, are refused. */
  issuedAfter?: Date | string;
  /** From this moment the key neither verifies nor signs. */
  verifyUntil?: Date | string;
  /** Set to false for an issuer that also uses this package but keeps its sessions in another store. */
  checkSessions?: boolean;
}

/** A key that the app holds. A function in place of key material is called once, at boot. */
export interface LocalKey extends KeyRules {
  /** Without one, the key is tried for every token of its algorithm that names no other key. */
  kid?: string;
  alg: JwtAlgorithm;
  publicKey?: KeyInput;
  privateKey?: KeyInput;
  /** Unlocks an encrypted `privateKey`. */
  passphrase?: string;
  /** For the HS algorithms: at least as many bytes as the hash has. */
  secret?: KeyInput;
  /** Set to false to keep a secret or a private key from signing. */
  sign?: boolean;
}

/** The public keys that another service publishes. */
export interface RemoteKeys extends KeyRules {
  jwksUri: string;
  /** Only keys of this algorithm are used, and RSA keys that name none have it (default for those: RS256). */
  alg?: JwtAlgorithm;
  /** How long a fetched set is used. Default: 10 minutes. */
  cacheTtl?: Duration;
  /** The least time between two fetches for an unknown `kid`, and between retries. Default: 10 seconds. */
  cooldown?: Duration;
  /** Default: 3 seconds. */
  timeout?: Duration;
  /** Allows plain HTTP to a host other than loopback. */
  allowHttp?: boolean;
}

/** Finds keys at run time, by `kid` or by tenant. */
export interface KeyLoader extends KeyRules {
  /** Nothing in the argument is verified yet: use it to look a key up, and for nothing else. */
  load(unverified: {
    kid?: string;
    alg: string;
    claims: Claims;
  }): LocalKey | LocalKey[] | null | undefined | Promise<LocalKey | LocalKey[] | null | undefined>;
}

/** An entry of the option `keys`. */
export type JwtKey = LocalKey | RemoteKeys | KeyLoader;
