import { objectsIn, type Shape } from '../model/shape.js';
import { toJson } from './json.js';

/** Gives what `toJson` gives. */
export type WriteJson = (value: unknown) => string;

// eslint-disable-next-line no-control-regex -- these are the characters that JSON escapes
const NEEDS_ESCAPE = /["\\\x00-\x1f\ud800-\udfff]/;
const TWO_DIGITS = Array.from({ length: 100 }, (_, number) => String(number).padStart(2, '0'));

/**
 * Writes a filtered result faster than `JSON.stringify`, which escapes each name anew and is slow at dates.
 * Whatever it does not expect, such as a member that an interceptor added, it leaves to `toJson`.
 */
export function jsonWriterOf(shape: Shape | undefined, resultKey?: string): WriteJson {
  if (!shape) return toJson;
  const names = [...objectsIn(shape)].flatMap(({ fields }) => fields.map(({ name }) => name));
  if (resultKey) names.push(resultKey);
  const labels = new Map(names.map((name) => [name, { first: `{${toJson(name)}:`, later: `,${toJson(name)}:` }]));

  /** Gives nothing for a value whose JSON can depend on where it stands. */
  function write(value: unknown): string | undefined {
    if (typeof value === 'string') return NEEDS_ESCAPE.test(value) ? JSON.stringify(value) : '"' + value + '"';
    if (typeof value === 'number') return Number.isFinite(value) ? '' + value : 'null';
    if (typeof value === 'boolean') return value ? 'true' : 'false';
    if (typeof value !== 'object') return undefined;
    if (value === null) return 'null';
    const { toJSON, constructor } = value as { toJSON?: unknown; constructor: unknown };
    if (toJSON !== undefined)
      return toJSON === Date.prototype.toJSON && constructor === Date ? dateJson(value as Date) : undefined;
    if (Array.isArray(value)) return writeList(value) ?? toJson(value);
    return (constructor === Object ? writeObject(value as Record<string, unknown>) : undefined) ?? toJson(value);
  }

  function writeList(items: readonly unknown[]): string | undefined {
    let text = '[';
    for (let index = 0; index < items.length; index++) {
      const item = write(items[index]);
      if (item === undefined) return undefined;
      text += index === 0 ? item : ',' + item;
    }
    return text + ']';
  }

  function writeObject(object: Record<string, unknown>): string | undefined {
    let text = '';
    for (const name in object) {
      // In this very form V8 answers it from the loop's own list of names.
      if (!Object.prototype.hasOwnProperty.call(object, name)) continue;
      const label = labels.get(name);
      const member = label && write(object[name]);
      if (member === undefined) return undefined;
      text += (text === '' ? label!.first : label!.later) + member;
    }
    return text === '' ? '{}' : text + '}';
  }

  return (value) => write(value) ?? toJson(value);
}

function dateJson(date: Date): string | undefined {
  const year = date.getUTCFullYear();
  if (!(year >= 1000 && year <= 9999)) return undefined;
  const day = `${year}-${TWO_DIGITS[date.getUTCMonth() + 1]}-${TWO_DIGITS[date.getUTCDate()]}`;
  const time = `${TWO_DIGITS[date.getUTCHours()]}:${TWO_DIGITS[date.getUTCMinutes()]}:${TWO_DIGITS[date.getUTCSeconds()]}`;
  const milliseconds = date.getUTCMilliseconds();
  return `"${day}T${time}.${TWO_DIGITS[Math.floor(milliseconds / 10)]}${milliseconds % 10}Z"`;
}
