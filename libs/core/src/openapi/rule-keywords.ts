import { enumValuesOf } from '../model/rules.js';
import type { Rule, Shape } from '../model/shape.js';

/** A schema in the dialect of OpenAPI 3.0 or 3.1. Each document converts it to its own. */
export type Schema = Record<string, unknown>;

// Each takes its constraint's own arguments.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type Keywords = Record<string, (...args: any[]) => Schema | undefined>;

const escapeText = (text: string): string => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
const plain = (pattern: string) => (options?: unknown) => (options === undefined ? { pattern } : undefined);

const ANY_TYPE: Keywords = {
  isEnum: (source) => ({ enum: enumValuesOf(source) }),
  isIn: (values) => ({ enum: [...values] }),
  isNotIn: (values) => (values.length > 0 ? { not: { enum: [...values] } } : undefined),
  equals: (value) => ({ const: value }),
  notEquals: (value) => ({ not: { enum: [value] } }),
};

const STRING: Keywords = {
  isNotEmpty: () => ({ minLength: 1 }),
  isEmpty: () => ({ maxLength: 0 }),
  minLength: (minLength) => ({ minLength }),
  maxLength: (maxLength) => ({ maxLength }),
  isLength: (minLength, maxLength) => ({ minLength, maxLength }),
  matches: patternOf,
  contains: (text) => ({ pattern: escapeText(text) }),
  notContains: (text) => ({ not: { pattern: escapeText(text) } }),
  isAlpha: plain('^[a-zA-Z]+$'),
  isAlphanumeric: plain('^[a-zA-Z0-9]+$'),
  isAscii: plain('^[\\x00-\\x7F]+$'),
  isNumberString: plain('^[+-]?([0-9]*[.])?[0-9]+$'),
  isMilitaryTime: plain('^([01]\\d|2[0-3]):?([0-5]\\d)$'),
  isBooleanString: () => ({ enum: ['true', 'false', '1', '0'] }),
  isEmail: () => ({ format: 'email' }),
  isUuid: () => ({ format: 'uuid' }),
  isUrl: () => ({ format: 'uri' }),
  isFqdn: () => ({ format: 'hostname' }),
  isIp: (version) => (version ? { format: `ipv${version}` } : undefined),
  isBase64: () => ({ format: 'byte' }),
  isRFC3339: () => ({ format: 'date-time' }),
  isIso8601: () => ({ format: 'date-time' }),
  isDateString: () => ({ format: 'date-time' }),
};

const NUMBER: Keywords = {
  min: (minimum) => ({ minimum }),
  max: (maximum) => ({ maximum }),
  exclusiveMinimum: (minimum) => ({ minimum, exclusiveMinimum: true }),
  exclusiveMaximum: (maximum) => ({ maximum, exclusiveMaximum: true }),
  isPositive: () => ({ minimum: 0, exclusiveMinimum: true }),
  isNegative: () => ({ maximum: 0, exclusiveMaximum: true }),
  isDivisibleBy: (divisor) =>
    Number.isInteger(divisor) && divisor !== 0 ? { multipleOf: Math.abs(divisor) } : undefined,
  isLatitude: () => ({ minimum: -90, maximum: 90 }),
  isLongitude: () => ({ minimum: -180, maximum: 180 }),
};

const LIST: Keywords = {
  arrayMinSize: (minItems) => ({ minItems }),
  arrayMaxSize: (maxItems) => ({ maxItems }),
  arrayNotEmpty: () => ({ minItems: 1 }),
  arrayUnique: () => ({ uniqueItems: true }),
};

const KEYWORDS: Partial<Record<Shape['kind'], Keywords>> = {
  string: { ...ANY_TYPE, ...STRING },
  number: { ...ANY_TYPE, ...NUMBER },
  integer: { ...ANY_TYPE, ...NUMBER },
  boolean: ANY_TYPE,
  any: ANY_TYPE,
  list: LIST,
  map: { isNotEmptyObject: () => ({ minProperties: 1 }) },
};

/** A schema's pattern has no flags and is read as Unicode, so not every expression can be one. */
function patternOf(pattern: RegExp | string, flags?: string): Schema | undefined {
  const { source, flags: all } = typeof pattern === 'string' ? new RegExp(pattern, flags) : pattern;
  try {
    return /[imsvy]/.test(all) ? undefined : { pattern: new RegExp(source, 'u').source };
  } catch {
    return undefined;
  }
}

/** Adds the keywords that state `rules`. Where two rules need the same keyword, both hold. */
export function withRules(schema: Schema, kind: Shape['kind'], rules: readonly Rule[]): Schema {
  let merged = schema;
  for (const { name, constraints, onlyIf, validator } of rules) {
    const isStatable = !onlyIf && typeof validator !== 'function' && Object.hasOwn(KEYWORDS[kind] ?? {}, name);
    const stated = isStatable ? KEYWORDS[kind]![name](...(constraints ?? [])) : undefined;
    const keywords = Object.entries(stated ?? {}).filter(([, value]) => value !== undefined);
    merged = merge(merged, Object.fromEntries(keywords));
  }
  return merged;
}

function merge(schema: Schema, added: Schema): Schema {
  const clashes = Object.keys(added).filter((key) => key in schema && schema[key] !== added[key]);
  if (clashes.length === 0) return { ...schema, ...added };
  if (clashes.every((key) => /^(min|max)(Length|Items)$/.test(key))) {
    const tighter = (key: string): number =>
      Math[key.startsWith('min') ? 'max' : 'min'](Number(schema[key]), Number(added[key]));
    return { ...schema, ...added, ...Object.fromEntries(clashes.map((key) => [key, tighter(key)])) };
  }
  return { ...schema, allOf: [...((schema.allOf as Schema[]) ?? []), added] };
}
