import { isObject, type Json, mapValues } from './objects.js';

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
export function mapSchemas<T>(node: T, convert: Convert): T {
  if (Array.isArray(node)) return node.map((item) => mapSchemas(item, convert)) as T;
  if (!isObject(node)) return node;
  return mapValues(node, (value: unknown, key) => {
    if (key === 'schema') return convert(value);
    if (key === 'schemas' && isObject(value)) return mapValues(value, (schema) => convert(schema));
    if (NAMED.test(key) && isObject(value)) return mapValues(value, (member) => mapSchemas(member, convert));
    return DATA.test(key) ? value : mapSchemas(value, convert);
  }) as T;
}

/** A copy of a schema with the schemas directly inside it converted. */
export function mapSubschemas(schema: Json, convert: Convert): Json {
  const copy = { ...schema };
  for (const [key, value] of Object.entries(schema)) {
    if (SUBSCHEMAS.has(key) && typeof value !== 'boolean') copy[key] = convert(value);
    else if (SUBSCHEMA_LISTS.has(key) && Array.isArray(value)) copy[key] = value.map((member) => convert(member));
    else if (SUBSCHEMA_MAPS.has(key) && isObject(value)) copy[key] = mapValues(value, (member) => convert(member));
  }
  return copy;
}

/** Every `$ref` in a value, and every target of a discriminator. */
export function referencesIn(value: unknown, found = new Set<string>()): Set<string> {
  if (typeof value !== 'object' || value === null) return found;
  const { $ref, propertyName, mapping } = value as Json;
  if (typeof $ref === 'string') found.add($ref);
  if (typeof propertyName === 'string' && isObject(mapping))
    for (const it of Object.values(mapping)) found.add(`${it}`);
  for (const member of Object.values(value)) referencesIn(member, found);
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
  const steps = reference.slice(2).split('/').map(unescape);
  return steps.reduce<unknown>((node, step) => (node as Json | undefined)?.[step], root);
}
