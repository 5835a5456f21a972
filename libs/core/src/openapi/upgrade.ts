import { isObject } from '../../../support/src/index.js';
import { defined, type Json } from './objects.js';
import { mapSubschemas } from './schema-walk.js';

export const BOUNDS = [
  ['exclusiveMinimum', 'minimum'],
  ['exclusiveMaximum', 'maximum'],
] as const;

/** A schema in the dialect of OpenAPI 3.1, which is JSON Schema 2020-12. One that is so already stays as it is. */
export function upgradeSchema(schema: unknown): unknown {
  if (!isObject(schema)) return schema;
  const { nullable, ...upgraded } = mapSubschemas(schema, upgradeSchema);
  for (const [flag, bound] of BOUNDS) {
    if (typeof upgraded[flag] !== 'boolean') continue;
    const isExclusive = upgraded[flag] && bound in upgraded;
    upgraded[flag] = upgraded[bound];
    delete upgraded[isExclusive ? bound : flag];
  }
  // Swagger passes on the named examples of `@ApiProperty`, though a schema takes only a list.
  if (isObject(upgraded.examples)) {
    upgraded.examples = Object.values(upgraded.examples).map((it) => (isObject(it) && 'value' in it ? it.value : it));
  }
  return nullable === true ? withNull(upgraded) : upgraded;
}

function withNull(schema: Json): Json {
  const { type, $ref, allOf, oneOf, anyOf, discriminator, not, const: constant, ...rest } = schema;
  if ($ref || allOf || oneOf || anyOf || not || constant !== undefined) {
    const parts = defined({ $ref, allOf, oneOf, anyOf, discriminator, not, const: constant });
    const only = Object.keys(parts).length === 1 ? parts : {};
    const isOneReference = Array.isArray(only.allOf) && only.allOf.length === 1 && only.allOf[0].$ref;
    const members = isOneReference ? only.allOf : (!type && only.anyOf) || [defined({ type, ...parts })];
    return withNullInEnum({ ...rest, anyOf: [...(members as Json[]), { type: 'null' }] });
  }
  return withNullInEnum(type === undefined ? schema : { ...schema, type: [...new Set([type, 'null'].flat())] });
}

const withNullInEnum = (schema: Json): Json =>
  Array.isArray(schema.enum) ? { ...schema, enum: [...new Set([...schema.enum, null])] } : schema;
