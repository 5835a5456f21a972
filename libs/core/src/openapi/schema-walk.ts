import { isObject } from '../../../support/src/index.js';
import { type Json, mapValues } from './objects.js';

type Convert = (schema: unknown) => unknown;

/** Their keys are names, which may look like keywords: a header `x-rate`, a parameter `schema`. */
const NAMED = /^(paths|webhooks|pathItems|callbacks|responses|parameters|requestBodies|headers|content|encoding)$/;
const DATA = /^(examples?|links|security|securitySchemes|servers|info|x-.*)$/;

const SUBSCHEMA_LISTS = new Set(['allOf', 'anyOf', 'oneOf', 'prefixItems']);
const SUBSCHEMA_MAPS = new Set(['properties', 'patternProperties', 'dependentSchemas', '$defs']);
const SUBSCHEMAS = new Set(
  'items additionalProperties not if then else contains propertyNames unevaluatedItems unevaluatedProperties'.split(
    ' ',
  ),
);

/** A copy of a document, or of a part of one, with each outermost schema converted. */
export const mapSchemas = <T>(node: T, convert: Convert): T => walk(node, convert, (it) => ({ ...it }));

/** The same in place, for a document whose parts nothing else holds. */
export const replaceSchemas = (document: Json, convert: Convert): void => void walk(document, convert, (it) => it);

function walk<T>(node: T, convert: Convert, writable: (object: Json) => Json): T {
  const inner = (member: unknown): unknown => walk(member, convert, writable);
  if (Array.isArray(node)) return node.map(inner) as T;
  if (!isObject(node)) return node;
  const each = (object: Json, map: Convert): Json => {
    const result = writable(object);
    for (const name in result) result[name] = map(result[name]);
    return result;
  };
  const result = writable(node);
  for (const key in result) {
    const value = result[key];
    if (key === 'schema') result[key] = convert(value);
    else if (typeof value !== 'object' || DATA.test(key)) continue;
    else if (key === 'schemas' && isObject(value)) result[key] = each(value, convert);
    else result[key] = NAMED.test(key) && isObject(value) ? each(value, inner) : inner(value);
  }
  return result as T;
}

/** A copy of a schema with the schemas directly inside it converted. */
export function mapSubschemas(schema: Json, convert: Convert): Json {
  const copy = { ...schema };
  for (const key in schema) {
    const value = schema[key];
    if (SUBSCHEMAS.has(key) && typeof value !== 'boolean') copy[key] = convert(value);
    else if (SUBSCHEMA_LISTS.has(key) && Array.isArray(value)) copy[key] = value.map((member) => convert(member));
    else if (SUBSCHEMA_MAPS.has(key) && isObject(value)) copy[key] = mapValues(value, (member) => convert(member));
  }
  return copy;
}

/** Every `$ref` in a value, and every target of a discriminator. */
export function referencesIn(value: unknown, found = new Set<string>()): Set<string> {
  if (typeof value !== 'object' || value === null) return found;
  for (const key in value) {
    const member = (value as Json)[key];
    if (typeof member === 'object') referencesIn(member, found);
    else if (typeof member !== 'string') continue;
    else if (key === '$ref') found.add(member);
    else if (key === 'propertyName') for (const it of Object.values((value as Json).mapping ?? {})) found.add(`${it}`);
  }
  return found;
}

/** What a reference such as `#/components/responses/Gone` points at in `root`. */
export function targetOf(reference: string, root: object): unknown {
  if (!reference.startsWith('#/')) return undefined;
  const unescape = (step: string): string =>
    step
      .replace(/(%[\da-f]{2})+/gi, decodeURIComponent)
      .replaceAll('~1', '/')
      .replaceAll('~0', '~');
  const written = reference.slice(2).split('/');
  const steps = /[%~]/.test(reference) ? written.map(unescape) : written;
  return steps.reduce<unknown>((node, step) => (node as Json | undefined)?.[step], root);
}
