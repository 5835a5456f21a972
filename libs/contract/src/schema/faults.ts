import type { ErrorObject } from 'ajv';

/** What is wrong with one value. `message` follows the value's name, and never holds the value. */
export interface Fault {
  readonly type: string;
  readonly message: string;
  readonly parameters?: Record<string, unknown>;
}

// Where class-validator has a constraint of the same meaning, a fault has its name, as on a code-first route.

export const MISSING: Fault = { type: 'isDefined', message: 'should not be null or undefined' };
export const UNKNOWN: Fault = { type: 'whitelistValidation', message: 'should not exist' };
export const FORBIDDEN: Fault = { type: 'not', message: 'is not allowed' };
export const BAD_NAME: Fault = { type: 'propertyNames', message: 'is not an allowed name' };
export const NOT_UNIQUE: Fault = { type: 'arrayUnique', message: 'must not have an item twice' };
export const AMBIGUOUS: Fault = { type: 'oneOf', message: 'must fit only one of its alternatives' };
export const REPEATED: Fault = { type: 'isSingle', message: 'must be sent only once' };
export const UNDECODABLE: Fault = { type: 'isUtf8', message: 'must be percent-encoded UTF-8' };
export const NOT_JSON: Fault = { type: 'isJson', message: 'must be a json string' };
export const MISSTYLED: Fault = { type: 'style', message: 'must be written in the style that the document gives it' };
export const NOT_A_FILE: Fault = { type: 'isFile', message: 'must be a file' };
export const UNSAFE: Fault = {
  type: 'isSafeNumber',
  message: 'is too large to be read exactly',
  parameters: { min: Number.MIN_SAFE_INTEGER, max: Number.MAX_SAFE_INTEGER },
};

export const noAlternative = (type: string): Fault => ({ type, message: 'must fit one of its alternatives' });

export function notAmong(values: readonly unknown[]): Fault {
  const texts = values.map((value) => (typeof value === 'string' ? value : JSON.stringify(value)));
  return { type: 'isIn', message: `must be one of the following values: ${texts.join(', ')}`, parameters: { values } };
}

export const miscounted = (min: number, max: number): Fault => ({
  type: 'contains',
  message: `must have ${max === Infinity ? `at least ${min}` : `${min} to ${max}`} of the items that it asks for`,
});

const TYPES: Record<string, readonly [type: string, expected: string]> = {
  string: ['isString', 'a string'],
  number: ['isNumber', 'a number'],
  integer: ['isInt', 'an integer number'],
  boolean: ['isBoolean', 'a boolean value'],
  array: ['isArray', 'an array'],
  object: ['isObject', 'an object'],
  null: ['isNull', 'null'],
};

export function mistyped(allowed: readonly string[], value: unknown): Fault {
  if (value === null) return { type: 'isNotNull', message: 'must not be null' };
  const message = `must be ${allowed.map((type) => TYPES[type][1]).join(' or ')}`;
  return { type: TYPES[allowed.find((type) => type !== 'null') ?? 'null'][0], message };
}

const KEYWORDS: Record<string, readonly [type: string, parameter: string, message: string]> = {
  minimum: ['min', 'min', 'must not be less than #'],
  maximum: ['max', 'max', 'must not be greater than #'],
  exclusiveMinimum: ['exclusiveMinimum', 'min', 'must be greater than #'],
  exclusiveMaximum: ['exclusiveMaximum', 'max', 'must be less than #'],
  multipleOf: ['isDivisibleBy', 'divisor', 'must be divisible by #'],
  minLength: ['minLength', 'min', 'must be longer than or equal to # characters'],
  maxLength: ['maxLength', 'max', 'must be shorter than or equal to # characters'],
  pattern: ['matches', 'pattern', 'must match # regular expression'],
  format: ['format', 'format', 'must have the format #'],
  minItems: ['arrayMinSize', 'min', 'must contain at least # elements'],
  maxItems: ['arrayMaxSize', 'max', 'must contain no more than # elements'],
  minProperties: ['minProperties', 'min', 'must have at least # properties'],
  maxProperties: ['maxProperties', 'max', 'must have no more than # properties'],
};

export function faultOf({ keyword, message, params }: ErrorObject): Fault {
  if (keyword === 'enum' || keyword === 'const') return notAmong(params.allowedValues ?? [params.allowedValue]);
  if (keyword === 'dependentRequired') return { type: keyword, message: message! };
  if (!KEYWORDS[keyword]) return FORBIDDEN;
  const [type, parameter, template] = KEYWORDS[keyword];
  const demand: unknown = params.limit ?? params[keyword];
  return { type, message: template.replace('#', () => String(demand)), parameters: { [parameter]: demand } };
}
