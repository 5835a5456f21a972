/** Stands for percent-encoded bytes that are not UTF-8. Other parsers put U+FFFD there, and the text is lost. */
export const UNDECODABLE = Symbol('undecodable');

export type Text = string | typeof UNDECODABLE;

/** The values of each key, in the order in which they were sent. */
export type TextPairs = ReadonlyMap<string, readonly Text[]>;

export function percentDecode(text: string): Text {
  if (!text.includes('%')) return text;
  try {
    // A "%" that starts no escape is itself, as in "100%".
    return decodeURIComponent(text.replace(/%(?![\da-f]{2})/gi, '%25'));
  } catch {
    return UNDECODABLE;
  }
}

function parsePairs(text: string, separator: string, clean: (part: string) => string): TextPairs {
  const pairs = new Map<string, Text[]>();
  for (const pair of text.split(separator)) {
    const equals = pair.indexOf('=');
    const key = percentDecode(clean(equals < 0 ? pair : pair.slice(0, equals)));
    if (key === UNDECODABLE || key === '') continue;
    const value = equals < 0 ? '' : percentDecode(clean(pair.slice(equals + 1)));
    if (pairs.has(key)) pairs.get(key)!.push(value);
    else pairs.set(key, [value]);
  }
  return pairs;
}

export const parseUrlEncoded = (text: string): TextPairs => parsePairs(text, '&', (part) => part.replaceAll('+', ' '));

export const parseCookies = (header: string): TextPairs =>
  parsePairs(header, ';', (part) => part.trim().replace(/^"(.*)"$/, '$1'));

/** What was sent under a name: one text, or a list where the key was repeated or written as `name[]`. */
export function valueIn(pairs: TextPairs, name: string): Text | readonly Text[] | undefined {
  const plain = pairs.get(name);
  const bracketed = pairs.get(`${name}[]`);
  if (bracketed) return plain ? [...plain, ...bracketed] : bracketed;
  return plain?.length === 1 ? plain[0] : plain;
}

type Tree = Record<string, unknown>;

/**
 * Like `valueIn`, but also reads `name[a][b]=1` as nested objects.
 * A key sent both as a value and as an object gives a list of the two, which no field accepts.
 */
export function nestedValueIn(pairs: TextPairs, name: string): unknown {
  const root: Tree = Object.create(null);
  root[name] = valueIn(pairs, name);
  for (const key of pairs.keys()) {
    if (!key.startsWith(`${name}[`) || !key.endsWith(']') || key === `${name}[]`) continue;
    const plainKey = key.replace(/\[\]$/, '');
    if (plainKey !== key && pairs.has(plainKey)) continue;
    const steps = plainKey.slice(name.length + 1, -1).split('][');
    place(root, [name, ...steps], valueIn(pairs, plainKey));
  }
  return root[name];
}

export function place(root: Tree, steps: string[], value: unknown): void {
  const last = steps.pop()!;
  let tree = root;
  for (const step of steps) {
    const next: unknown = (tree[step] ??= Object.create(null));
    if (typeof next !== 'object' || Array.isArray(next)) {
      tree[step] = [next, {}].flat();
      return;
    }
    tree = next as Tree;
  }
  tree[last] = tree[last] === undefined ? value : [tree[last], value];
}
