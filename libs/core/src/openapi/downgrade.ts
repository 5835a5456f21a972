import { isObject } from '../../../support/src/index.js';
import { defined, type Json, pickBy } from './objects.js';
import { mapSubschemas } from './schema-walk.js';
import { BOUNDS } from './upgrade.js';

/** Gives the schema that a `$ref` names. */
type Resolve = (reference: string) => unknown;

const KEYWORDS = new Set(
  (
    '$ref title description type format default example enum nullable deprecated readOnly writeOnly multipleOf ' +
    'minimum maximum exclusiveMinimum exclusiveMaximum minLength maxLength pattern items minItems maxItems ' +
    'uniqueItems properties required additionalProperties minProperties maxProperties allOf anyOf oneOf not ' +
    'discriminator externalDocs xml'
  ).split(' '),
);

const ONLY_NULL = { type: 'object', nullable: true, enum: [null] };

/** A 3.1 schema in the dialect of OpenAPI 3.0. What 3.0 cannot state is left out, so the schema may allow more. */
export function downgradeSchema(schema: unknown, resolve: Resolve): unknown {
  if (!isObject(schema)) return schema === false ? { not: {} } : {};
  const restated = withOneType(withOlderKeywords(withNullAsFlag(schema, resolve)));
  const known = pickBy(restated, (_, keyword) => KEYWORDS.has(keyword) || keyword.startsWith('x-'));
  const { $ref, ...rest } = mapSubschemas(known, (inner) => downgradeSchema(inner, resolve));
  if (!$ref) return rest;
  // OpenAPI 3.0 ignores what stands beside a reference.
  return Object.keys(rest).length === 0 ? { $ref } : { ...rest, allOf: [{ $ref }, ...((rest.allOf as Json[]) ?? [])] };
}

/** `nullable` counts only beside a `type`. Where the members share none, null stays a member of its own. */
function withNullAsFlag(schema: Json, resolve: Resolve): Json {
  const keyword = schema.anyOf ? 'anyOf' : 'oneOf';
  const { [keyword]: members, ...rest } = schema;
  if (!Array.isArray(members)) return schema;
  const others: Json[] = members.filter((member) => member.type !== 'null');
  const types = new Set(others.map((it) => it.type ?? (it.$ref && (resolve(String(it.$ref)) as Json)?.type)));
  const [type] = types;
  if (others.length === members.length || types.size !== 1 || typeof type !== 'string') return schema;
  return { ...(others.length === 1 ? others[0] : { [keyword]: others }), ...rest, type, nullable: true };
}

function withOlderKeywords(schema: Json): Json {
  const { examples, prefixItems, contentEncoding, contentMediaType, required } = schema;
  const older = { ...schema };
  if ('const' in schema) older.enum = [schema.const];
  if (Array.isArray(examples) && examples.length > 0) older.example ??= examples[0];
  if (Array.isArray(required) && required.length === 0) delete older.required;
  if (Array.isArray(prefixItems)) older.items = { anyOf: [...prefixItems, schema.items ?? {}].filter(Boolean) };
  if (typeof older.items === 'boolean') delete older.items;
  if (schema.patternProperties) delete older.additionalProperties;
  if (contentEncoding === 'base64') older.format ??= 'byte';
  else if (contentMediaType === 'application/octet-stream') older.format ??= 'binary';
  for (const [flag, bound] of BOUNDS) {
    const [exclusive, inclusive] = [schema[flag], Number(schema[bound])];
    if (typeof exclusive !== 'number') continue;
    if (bound === 'minimum' ? inclusive > exclusive : inclusive < exclusive) delete older[flag];
    else Object.assign(older, { [bound]: exclusive, [flag]: true });
  }
  return older;
}

function withOneType(schema: Json): Json {
  if (schema.type === undefined) return schema;
  const listed = [schema.type].flat();
  const types = listed.filter((type) => type !== 'null');
  if (types.length === 0) return { ...schema, ...ONLY_NULL };
  if (types.length > 1) {
    const { type: _, items, ...rest } = schema;
    const anyOf = listed.map((type) => defined({ type, items: type === 'array' ? items : undefined }));
    return rest.anyOf ? { ...rest, allOf: [...((rest.allOf as Json[]) ?? []), { anyOf }] } : { ...rest, anyOf };
  }
  return {
    ...schema,
    type: types[0],
    ...(listed.length > 1 && { nullable: true }),
    ...(types[0] === 'array' && { items: schema.items ?? {} }),
  };
}
