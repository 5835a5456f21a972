import { createHash } from 'node:crypto';
import { types } from 'node:util';
import { BoundedMap, outageLog, within } from '../../../support/src/index.js';
import { AuthUnavailableError } from '../auth-unavailable.error.js';
import { toClaimRules, withDefaults } from '../tokens/claim-rules.js';
import { readSegment } from '../tokens/read-segment.js';
import { type Key, parseKey } from './key.js';
import type { KeyLoader, KeyRules, LocalKey } from './key-options.js';
import { type KeyHint, type KeySource, selectKeys } from './key-source.js';

const DEADLINE = 5000;

/**
 * Keys from the user's loader. It is asked about every new token: an answer kept by `kid` would let one tenant's key
 * vouch for another tenant's claims. Only the parsing is saved.
 */
export class LoadedKeys implements KeySource {
  private readonly parsed = new BoundedMap<string, Key>(1000);
  private readonly logFailure = outageLog('JwtAuth', 'The key loader');
  private readonly defaults: KeyRules;

  constructor(
    private readonly loader: KeyLoader,
    defaults: KeyRules,
  ) {
    this.defaults = withDefaults(loader, defaults);
    // Now, so that a mistake in them stops the boot.
    toClaimRules(loader, defaults);
  }

  known(): Key[] {
    return [];
  }

  async discover(hint: KeyHint, token: string): Promise<Key[]> {
    const claims = readSegment(token.split('.')[1]);
    try {
      const found = [(await within(DEADLINE, Promise.resolve(this.loader.load({ ...hint, claims })))) ?? []].flat();
      return selectKeys(await Promise.all(found.map((key) => this.parse(key))), hint);
    } catch (error) {
      this.logFailure(error);
      throw new AuthUnavailableError('The key that verifies this token cannot be loaded.');
    }
  }

  private async parse(key: LocalKey): Promise<Key> {
    const materials = [key.publicKey, key.privateKey, key.secret];
    if (!materials.every(isSelfContained)) return parseKey(key, this.defaults);
    const content = createHash('sha256')
      .update(JSON.stringify({ ...key }))
      .digest('base64');
    return this.parsed.get(content) ?? this.parsed.set(content, await parseKey(key, this.defaults));
  }
}

/** Whether equal JSON means an equal key. */
function isSelfContained(material: LocalKey['secret']): boolean {
  if (typeof material === 'function' || types.isKeyObject(material)) return false;
  return typeof material !== 'object' || material === null || types.isUint8Array(material) || 'kty' in material;
}
