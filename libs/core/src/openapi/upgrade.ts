import type { Schema } from './rule-keywords.js';

const isObject = (value: unknown): value is Schema => typeof value === 'object' && value !== null;

const mapValues = (object: Schema, map: (value: unknown, key: string) => unknown): Schema =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value, key)]));

/** Rewrites every schema of a 3.0 document in the dialect of 3.1. */
export function upgradeSchemas(node: unknown): unknown {
  if (Array.isArray(node)) return node.map(upgradeSchemas);
  if (!isObject(node)) return node;
  return mapValues(node, (value, key) => {
    if (key === 'schema') return upgradeSchema(value);
    if (key === 'schemas' && isObject(value)) return mapValues(value, upgradeSchema);
    return key === 'example' || key === 'examples' ? value : upgradeSchemas(value);
  });
}

export function upgradeSchema(schema: unknown): unknown {
  if (Array.isArray(schema)) return schema.map(upgradeSchema);
  if (!isObject(schema)) return schema;
  const { nullable, ...upgraded } = mapValues(schema, (value, key) => {
    if (key === 'properties' || key === 'patternProperties') return mapValues(value as Schema, upgradeSchema);
    return /^(items|additionalProperties|not|allOf|anyOf|oneOf)$/.test(key) ? upgradeSchema(value) : value;
  });
  for (const [flag, bound] of [
    ['exclusiveMinimum', 'minimum'],
    ['exclusiveMaximum', 'maximum'],
  ]) {
    if (typeof upgraded[flag] !== 'boolean') continue;
    const isExclusive = upgraded[flag];
    upgraded[flag] = upgraded[bound];
    delete upgraded[isExclusive ? bound : flag];
  }
  return nullable === true ? withNull(upgraded) : upgraded;
}

function withNull(schema: Schema): Schema {
  const { type, $ref, allOf, oneOf, anyOf, discriminator, not, ...rest } = schema;
  if ($ref || allOf || oneOf || anyOf || not) {
    const parts = Object.entries({ type, $ref, allOf, oneOf, anyOf, discriminator, not }).filter(([, part]) => part);
    const isOneReference = Array.isArray(allOf) && allOf.length === 1 && allOf[0].$ref && !oneOf && !anyOf && !not;
    return { ...rest, anyOf: [isOneReference ? allOf[0] : Object.fromEntries(parts), { type: 'null' }] };
  }
  return {
    ...schema,
    ...(type !== undefined && { type: [...new Set([type, 'null'].flat())] }),
    ...(Array.isArray(schema.enum) && { enum: [...new Set([...schema.enum, null])] }),
  };
}
