import type { Key } from './key.js';

/** The two members of a token's header that choose its key. */
export interface KeyHint {
  readonly alg: string;
  readonly kid: string | undefined;
}

/** Keys that can come and go while the app runs. */
export interface KeySource {
  /** The fitting keys that are at hand and up to date. */
  known(hint: KeyHint): readonly Key[];
  /** Looks further. Rejects if it cannot tell whether a key exists. */
  discover(hint: KeyHint, token: string): Promise<readonly Key[]>;
}

/** The key fixes the algorithm: a token's `alg` can only narrow the choice. */
export function selectKeys(keys: readonly Key[], { alg, kid }: KeyHint): Key[] {
  const named = kid === undefined ? keys : keys.filter((key) => key.kid === kid);
  return (named.length > 0 ? named : keys.filter((key) => !key.named)).filter((key) => key.alg === alg);
}
