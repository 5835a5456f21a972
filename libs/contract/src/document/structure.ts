import { isObject } from '../../../support/src/index.js';
import type { SchemaObject } from './openapi.js';

/**
 * What a value in a document is, which decides what its keys mean: `$ref` is a reference in a schema,
 * a name among `properties`, and mere data in an example.
 */
export type Kind = 'object' | 'objects' | 'extensible objects' | 'schema' | 'schemas' | 'data';

const all = (kind: Kind, keys: string): [string, Kind][] => keys.split(' ').map((key) => [key, kind]);

const IN_OBJECT = new Map([
  ...all('schema', 'schema'),
  ...all('schemas', 'schemas definitions'),
  ...all('extensible objects', 'paths responses'),
  ...all('objects', 'webhooks headers content callbacks links parameters examples requestBodies encoding'),
  ...all('objects', 'securitySchemes securityDefinitions pathItems variables'),
  ...all('data', 'example value default enum security scopes'),
]);

const IN_SCHEMA = new Map([
  ...all('schemas', 'properties patternProperties dependentSchemas'),
  ...all('schema', 'items prefixItems additionalItems unevaluatedItems contains contentSchema'),
  ...all('schema', 'additionalProperties unevaluatedProperties propertyNames allOf anyOf oneOf not if then else'),
]);

/** The kind of an object's member. The items of a list have the kind of the list's members. */
export function kindOfMember(kind: Kind, key: string): Kind {
  switch (kind) {
    case 'object':
      return IN_OBJECT.get(key) ?? (key.startsWith('x-') ? 'data' : 'object');
    case 'extensible objects':
      return key.startsWith('x-') ? 'data' : 'object';
    case 'objects':
      return 'object';
    case 'schema':
      return IN_SCHEMA.get(key) ?? 'data';
    case 'schemas':
      return 'schema';
    case 'data':
      return 'data';
  }
}

export const kindOfItem = (kind: Kind): Kind => (kind === 'objects' ? 'object' : kind);

/** Visits every object that is not data, members before their owner. */
export function walk(value: unknown, kind: Kind, visit: (node: SchemaObject, kind: Kind) => void): void {
  if (kind === 'data') return;
  if (Array.isArray(value)) return value.forEach((item) => walk(item, kindOfItem(kind), visit));
  if (!isObject(value)) return;
  for (const key of Object.keys(value)) walk(value[key], kindOfMember(kind, key), visit);
  visit(value, kind);
}
