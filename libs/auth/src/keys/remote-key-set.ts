import type { JsonWebKey } from 'node:crypto';
import { Logger } from '@nestjs/common';
import { toMilliseconds } from '../../../support/src/index.js';
import { AuthUnavailableError } from '../auth-unavailable.error.js';
import { toClaimRules } from '../tokens/claim-rules.js';
import { fetchJson, toTrustedUrl } from './fetch-json.js';
import { type Key, parseKey } from './key.js';
import type { JwtAlgorithm, KeyRules, RemoteKeys } from './key-options.js';
import { type KeyHint, type KeySource, selectKeys } from './key-source.js';

const ALGORITHM_OF_CURVE: Record<string, JwtAlgorithm | undefined> = {
  'P-256': 'ES256',
  'P-384': 'ES384',
  'P-521': 'ES512',
  Ed25519: 'EdDSA',
  Ed448: 'EdDSA',
};
const MOST_KEYS = 100;
/** With no set at all nobody gets in, so the next try comes sooner than the cooldown. */
const FIRST_FETCH_COOLDOWN = 1000;

/** A JSON Web Key Set at a URL, fetched when first needed. */
export class RemoteKeySet implements KeySource {
  private readonly url: URL;
  private readonly cacheTtl: number;
  private readonly cooldown: number;
  private readonly timeout: number;
  private keys: Key[] | undefined;
  private fetchedAt = -Infinity;
  private triedAt = -Infinity;
  private missedAt = -Infinity;
  private fetching: Promise<void> | undefined;

  /** `locate` finds the set's address where the configured one only leads to it. */
  constructor(
    private readonly options: RemoteKeys,
    private readonly defaults: KeyRules,
    private readonly locate?: (url: URL, timeout: number) => Promise<URL>,
  ) {
    this.url = toTrustedUrl(options.jwksUri, 'jwksUri', options.allowHttp);
    this.cacheTtl = toMilliseconds(options.cacheTtl ?? '10m', 'cacheTtl');
    this.cooldown = toMilliseconds(options.cooldown ?? '10s', 'cooldown');
    this.timeout = toMilliseconds(options.timeout ?? '3s', 'timeout');
    // Now, so that a mistake in them stops the boot.
    toClaimRules(options, defaults);
  }

  known(hint: KeyHint): Key[] {
    return this.keys && this.isFresh() ? selectKeys(this.keys, hint) : [];
  }

  async discover(hint: KeyHint): Promise<Key[]> {
    const held = selectKeys(this.keys ?? [], hint);
    const isHeld = hint.kid !== undefined && held.some((key) => key.kid === hint.kid);
    if (isHeld && this.isFresh()) return held;

    const inOutage = this.triedAt > this.fetchedAt;
    const fetching = this.fetchUnlessCooling();
    // Through an outage, callers do not wait for one timeout after another.
    if (inOutage && held.length > 0) return held;
    await fetching;
    if (!this.keys) throw new AuthUnavailableError('The keys that verify tokens cannot be fetched.');
    return selectKeys(this.keys, hint);
  }

  private isFresh(): boolean {
    return performance.now() - this.fetchedAt < this.cacheTtl;
  }

  private fetchUnlessCooling(): Promise<void> | undefined {
    if (this.fetching) return this.fetching;
    const cooldown = this.keys ? this.cooldown : Math.min(this.cooldown, FIRST_FETCH_COOLDOWN);
    // A routine fetch just before a rotation must not keep the new key out, so misses have their own cooldown.
    const isMiss = this.isFresh();
    if (performance.now() - (isMiss ? this.missedAt : this.triedAt) < cooldown) return undefined;
    if (isMiss) this.missedAt = performance.now();
    return (this.fetching = this.fetch().finally(() => (this.fetching = undefined)));
  }

  private async fetch(): Promise<void> {
    try {
      const { keys } = await fetchJson((await this.locate?.(this.url, this.timeout)) ?? this.url, this.timeout);
      if (!Array.isArray(keys)) throw new Error('its answer has no list of keys');
      const parsed = await Promise.all(keys.slice(0, MOST_KEYS).map((jwk) => this.parse({ ...jwk })));
      this.keys = parsed.filter((key) => key !== undefined);
      this.fetchedAt = this.triedAt = performance.now();
      if (this.keys.length === 0) this.warn(`none of its ${keys.length} keys is a strong public key for signatures`);
    } catch (error) {
      this.triedAt = performance.now();
      const { message, cause } = error as Error & { cause?: { code?: string } };
      this.warn(cause?.code ?? message);
    }
  }

  private warn(reason: string): void {
    new Logger('JwtAuth').warn(`Cannot get keys from ${this.url.origin}${this.url.pathname}: ${reason}.`);
  }

  /** A set may hold keys for other uses, or too weak to trust. They are left out. */
  private async parse(jwk: JsonWebKey): Promise<Key | undefined> {
    const { use = 'sig', key_ops: operations = ['verify'], kid } = jwk;
    if (use !== 'sig' || !Array.isArray(operations) || !operations.includes('verify') || jwk.d) return undefined;
    const alg = (jwk.alg ?? ALGORITHM_OF_CURVE[jwk.crv ?? ''] ?? this.options.alg ?? 'RS256') as JwtAlgorithm;
    if (alg !== (this.options.alg ?? alg)) return undefined;
    const key = { ...this.options, alg, kid: typeof kid === 'string' ? kid : undefined, publicKey: jwk };
    return parseKey(key, this.defaults).catch(() => undefined);
  }
}
