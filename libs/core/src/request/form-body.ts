import type { Operation } from '../model/operation.js';
import type { Shape } from '../model/shape.js';
import { unableToMap } from '../problem/problem-exception.js';
import { decodeText } from './body-text.js';
import { checkDepth } from './json-body.js';
import { percentDecode, place, UNDECODABLE } from './text-pairs.js';

type Tree = Record<string, unknown>;

/** The fields that an operation's form can have at its top, by name. */
export const formFieldsOf = ({ inputs }: Operation): ReadonlyMap<string, Shape> =>
  new Map(
    inputs
      .filter(({ source }) => source === 'body')
      .flatMap(({ field, wholeBody }) => (!wholeBody ? field : field.shape.kind === 'object' ? field.shape.fields : []))
      .map(({ name, shape }) => [name, shape]),
  );

/** Gathers the entries of a form into an object: a repeated key or `a[]` is a list, and `a[b]` is nested. */
export class FormEntries {
  private readonly values = new Map<string, unknown[]>();
  private readonly lists = new Set<string>();

  /** A key in `names` is a field's own name, whatever brackets it has. */
  constructor(private readonly names: ReadonlyMap<string, Shape>) {}

  /** The name at the top of the form that a key belongs to. */
  rootOf(key: string): string {
    return this.stepsOf(key)[0];
  }

  add(sentKey: string, value: unknown): void {
    const key = sentKey.endsWith('[]') && !this.names.has(sentKey) ? sentKey.slice(0, -2) : sentKey;
    if (key !== sentKey) this.lists.add(key);
    if (this.values.has(key)) this.values.get(key)!.push(value);
    else this.values.set(key, [value]);
  }

  toObject(depthLimit: number): Tree {
    const root: Tree = Object.create(null);
    for (const [key, values] of this.values) {
      place(
        root,
        this.stepsOf(key).slice(0, depthLimit + 1),
        values.length > 1 || this.lists.has(key) ? values : values[0],
      );
    }
    checkDepth(root, depthLimit);
    return root;
  }

  private stepsOf(key: string): string[] {
    const open = key.indexOf('[');
    if (open < 1 || !key.endsWith(']') || this.names.has(key)) return [key];
    return [key.slice(0, open), ...key.slice(open + 1, -1).split('][')];
  }
}

/** Reads an `application/x-www-form-urlencoded` body. */
export function readUrlEncoded(bytes: Buffer, charset: string | undefined, entries: FormEntries): void {
  const isUnicode = charset === undefined || /^utf/i.test(charset);
  const text = withoutLastLineBreaks(isUnicode ? decodeText(bytes, charset) : bytes.toString('latin1'));
  // curl says "form" unless told otherwise, and all of the JSON would be one unknown key.
  if (/^\s*[{[]/.test(text)) throw unableToMap('The body looks like JSON, but its Content-Type says it is a form.');
  if (text.includes('\0')) throw unableToMap('The body has NUL bytes, as UTF-16 and UTF-32 do. Send UTF-8.');
  const decode = (part: string): string => {
    const escaped = part.replaceAll('+', ' ');
    return isUnicode ? unescapeUtf8(escaped) : decodeText(unescapeBytes(escaped), charset);
  };
  for (const pair of text.split('&')) {
    const equals = pair.includes('=') ? pair.indexOf('=') : pair.length;
    if (equals > 0) entries.add(decode(pair.slice(0, equals)), decode(pair.slice(equals + 1)));
  }
}

/** A form kept in a file ends with a line break, or with blank lines. One that belongs to a value is escaped. */
function withoutLastLineBreaks(text: string): string {
  const content = text.trimEnd();
  return content + text.slice(content.length).split(/[\r\n]/, 1)[0];
}

function unescapeUtf8(escaped: string): string {
  const text = percentDecode(escaped);
  if (text !== UNDECODABLE) return text;
  throw unableToMap('The form has escapes that are not valid UTF-8. Send UTF-8, or name the charset in Content-Type.');
}

const unescapeBytes = (escaped: string): Buffer =>
  Buffer.from(
    escaped.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))),
    'latin1',
  );
