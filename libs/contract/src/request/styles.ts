import { isObject } from '../../../support/src/index.js';
import type { Json, Serialization } from '../document/openapi.js';

/** A value that is sent as text under a name, with what its schema says about its structure. */
export interface Styled extends Serialization {
  readonly name: string;
  readonly style: string;
  readonly structure: 'single' | 'list' | 'object';
  /** An object's named properties. */
  readonly members: readonly string[];
  /** Whether an object has others too. */
  readonly isOpen: boolean;
}

/** Stands for text that is not written in its style. */
export const MALFORMED = Symbol('malformed');

const SEPARATORS: Readonly<Record<string, string>> = {
  csv: ',',
  ssv: ' ',
  tsv: '\t',
  pipes: '|',
  spaceDelimited: ' ',
  pipeDelimited: '|',
};

const explodes = ({ style, explode = style === 'form' }: Styled): boolean => explode;

/** Whether each property of the object is a key of its own, beside the other parameters. */
const isSpread = (styled: Styled): boolean =>
  styled.structure === 'object' && styled.style === 'form' && explodes(styled);

/** What stands between the items of a list. Nothing, where each has a key of its own. */
export function separatorOf(styled: Styled): string | undefined {
  const { style, 'x-collectionFormat': format } = styled;
  if (format) return SEPARATORS[format];
  if (style === 'simple') return ',';
  if (style === 'label') return explodes(styled) ? '.' : ',';
  if (style === 'matrix') return explodes(styled) ? ';' : ',';
  return style === 'deepObject' || explodes(styled) ? undefined : (SEPARATORS[style] ?? ',');
}

/** Takes apart what was sent into a text, a list of them, or an object of them. */
function unstyled(styled: Styled, sent: unknown): unknown {
  const separator = separatorOf(styled);
  if (styled.structure === 'list' && Array.isArray(sent)) {
    return sent.flatMap((item) => (separator && typeof item === 'string' ? item.split(separator) : item));
  }
  if (typeof sent !== 'string') return sent;
  const text = withoutPrefix(styled, sent);
  if (text === undefined) return MALFORMED;
  if (styled.structure === 'single' || !separator || text === '') return text;
  const items = text.split(separator);
  if (styled.structure === 'object') return objectOf(items, explodes(styled));
  if (styled.style !== 'matrix' || !explodes(styled)) return items;
  const values = items.map((item) => valueOfPair(styled.name, item));
  return values.includes(undefined) ? MALFORMED : values;
}

function withoutPrefix(styled: Styled, text: string): string | undefined {
  if (styled.style === 'label') return text.startsWith('.') ? text.slice(1) : undefined;
  if (styled.style !== 'matrix') return text;
  if (!text.startsWith(';')) return undefined;
  return styled.structure !== 'single' && explodes(styled) ? text.slice(1) : valueOfPair(styled.name, text.slice(1));
}

const valueOfPair = (name: string, pair: string): string | undefined =>
  pair === name ? '' : pair.startsWith(`${name}=`) ? pair.slice(name.length + 1) : undefined;

/** From `a=1`, `b=2` where it is exploded, and else from `a`, `1`, `b`, `2`. */
function objectOf(items: readonly string[], isExploded: boolean): Json | typeof MALFORMED {
  const flat = isExploded ? items.flatMap((item) => /^([^=]*)=(.*)$/s.exec(item)?.slice(1) ?? []) : items;
  if (flat.length % 2 === 1 || (isExploded && flat.length < items.length * 2)) return MALFORMED;
  const entries = flat.flatMap((key, at) => (at % 2 === 0 ? [[key, flat[at + 1]]] : []));
  const object: Json = Object.fromEntries(entries);
  return Object.keys(object).length < entries.length ? MALFORMED : object;
}

/** The values that one place of a request holds by name. */
export class NamedValues {
  private readonly claimed: Set<string>;

  constructor(
    declared: readonly Styled[],
    reserved: readonly string[],
    private readonly names: () => readonly string[],
    private readonly sentAs: (name: string) => unknown,
  ) {
    this.claimed = new Set([...reserved, ...declared.flatMap((it) => [it.name, ...(isSpread(it) ? it.members : [])])]);
  }

  take(styled: Styled): unknown {
    const sent = this.sentAs(styled.name);
    if (!isSpread(styled) || isObject(sent)) return unstyled(styled, sent);
    const isOwnKey = sent !== undefined && !styled.members.includes(styled.name);
    if (isOwnKey && !styled.isOpen) return sent;
    const names = [...styled.members, ...(isOwnKey ? [styled.name] : []), ...(styled.isOpen ? this.unclaimed() : [])];
    for (const name of names) this.claimed.add(name);
    const entries = names.map((name) => [name, this.sentAs(name)]).filter(([, value]) => value !== undefined);
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  }

  /** The keys that belong to nothing declared. */
  unclaimed(): string[] {
    const roots = this.names().map((key) => (this.claimed.has(key) ? key : key.replace(/(?<=.)\[.*/s, '')));
    return [...new Set(roots)].filter((root) => !this.claimed.has(root));
  }
}
