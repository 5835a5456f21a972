import type { JsonWebKey } from 'node:crypto';
import { type Key, parseKey } from './key.js';
import type { JwtKey, KeyRules, LocalKey } from './key-options.js';
import { type KeyHint, type KeySource, selectKeys } from './key-source.js';
import { LoadedKeys } from './loaded-keys.js';
import { RemoteKeySet } from './remote-key-set.js';

/** All the keys of an app: those it holds, and the sources of others. */
export class KeyRing {
  constructor(
    private readonly local: readonly Key[],
    private readonly sources: readonly KeySource[],
    private readonly defaults: KeyRules,
  ) {}

  /** Parses every local key, and reports all that are faulty at once. */
  static async load(entries: readonly JwtKey[], defaults: KeyRules): Promise<KeyRing> {
    if (!Array.isArray(entries) || entries.length === 0) {
      throw new Error(`JwtAuthModule has no keys, and there is no default. Give keys: [{ alg: 'ES256', privateKey }].`);
    }
    const [local, sources, faults]: [Key[], KeySource[], string[]] = [[], [], []];
    for (const [index, entry] of (entries as JwtKey[]).entries()) {
      try {
        if ('jwksUri' in entry) sources.push(new RemoteKeySet(entry, defaults));
        else if ('load' in entry) sources.push(new LoadedKeys(entry, defaults));
        else if (entry.kid !== undefined && local.some(({ kid }) => kid === entry.kid)) {
          throw new Error('an earlier key has the same kid. Give each its own.');
        } else local.push(await parseKey(entry, defaults));
      } catch (error) {
        const { kid } = { ...entry } as LocalKey;
        faults.push(`  keys[${index}]${kid ? ` (${kid})` : ''}: ${(error as Error).message}`);
      }
    }
    if (faults.length > 0) throw new Error(`JwtAuthModule cannot use its keys:\n${faults.join('\n')}`);
    return new KeyRing(local, sources, defaults);
  }

  /** The keys to try at once. */
  known(hint: KeyHint): readonly Key[] {
    const local = selectKeys(this.local, hint);
    return this.canDiscover(hint) ? local.concat(...this.sources.map((source) => source.known(hint))) : local;
  }

  canDiscover({ kid }: KeyHint): boolean {
    return this.sources.length > 0 && (kid === undefined || !this.local.some((key) => key.kid === kid));
  }

  /** Asks every source at once. One that is down does not hold up the others. */
  discover(hint: KeyHint, token: string): Promise<readonly Key[]>[] {
    return this.sources.map((source) => source.discover(hint, token));
  }

  /** Whether the key stays for as long as the app runs. */
  holds(key: Key): boolean {
    return this.local.includes(key);
  }

  /** The first key that can sign, or the first with the given `kid`. */
  signingKey(kid?: string): Key | undefined {
    return this.inService().find((key) => key.sign && (kid === undefined || key.kid === kid));
  }

  parse(key: LocalKey): Promise<Key> {
    return parseKey(key, this.defaults);
  }

  /** The public halves, but for those of other issuers: we do not vouch for a partner's key. */
  publicKeys(): JsonWebKey[] {
    const ourIssuer = (this.signingKey()?.rules.issuers ?? [this.defaults.issuer].flat())[0];
    const isOurs = ({ sign, rules }: Key) => sign !== undefined || rules.issuers?.[0] === ourIssuer;
    return this.inService().flatMap((key) => (key.publicJwk && isOurs(key) ? [key.publicJwk] : []));
  }

  private inService(): Key[] {
    return this.local.filter((key) => Date.now() < key.rules.verifyUntil);
  }
}
