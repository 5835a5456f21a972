import { ANNOTATION } from '../schema/schemas.js';
import type { Bundle } from './bundler.js';
import type { Version } from './check.js';
import type { Json, OpenApiDocument, SchemaObject } from './openapi.js';
import { walk } from './structure.js';

/** The document as OpenAPI 3.1. */
export async function upgrade(bundle: Bundle, version: Version): Promise<OpenApiDocument> {
  const document = version === '2.0' ? await fromSwagger(bundle) : bundle.document;
  // On 3.1 too, where `nullable` is often left over and still meant.
  walk(document, 'object', (node, kind) => kind === 'schema' && upgradeSchema(node));
  return { ...document, openapi: '3.1.0' } as Json as OpenApiDocument;
}

async function fromSwagger({ document, error }: Bundle): Promise<Json> {
  // All that referred to these holds a copy by now.
  const { parameters, responses, ...swagger } = document;
  walk(swagger, 'object', (node, kind) => {
    if (kind === 'schema' && node['x-nullable'] === true) node.nullable = true;
    if (kind !== 'object' || node.type !== 'array' || !node.in) return;
    // OpenAPI 3 has no style for these, and the converter would drop them.
    const format = node.collectionFormat ?? 'csv';
    const isKept = node.in === 'query' ? format !== 'tsv' : node.in !== 'formData' && format === 'csv';
    if (!isKept && format !== 'multi') node['x-collectionFormat'] = format;
  });
  const { default: converter } = await import('swagger2openapi');
  try {
    // Without `text`, the converter first writes the whole document as YAML.
    const options = {
      patch: true,
      warnOnly: true,
      anchors: true,
      resolveInternal: true,
      refSiblings: 'preserve',
      text: '-',
    };
    return (await converter.convertObj(swagger, options)).openapi;
  } catch (cause) {
    throw error([], `it cannot be upgraded to OpenAPI 3: ${(cause as Error).message}`);
  }
}

function upgradeSchema(schema: SchemaObject): void {
  for (const [flag, bound] of [
    ['exclusiveMinimum', 'minimum'],
    ['exclusiveMaximum', 'maximum'],
  ]) {
    if (typeof schema[flag] !== 'boolean') continue;
    if (schema[flag] && bound in schema) {
      schema[flag] = schema[bound];
      delete schema[bound];
    } else delete schema[flag];
  }
  if (Array.isArray(schema.items)) {
    schema.prefixItems = schema.items;
    delete schema.items;
  }

  const { nullable } = schema;
  delete schema.nullable;
  if (nullable !== true) return;
  if (schema.$ref || schema.allOf || schema.oneOf || schema.anyOf) {
    const rules = Object.entries(schema).filter(([keyword]) => !ANNOTATION.test(keyword));
    for (const [keyword] of rules) delete schema[keyword];
    schema.anyOf = [Object.fromEntries(rules), { type: 'null' }];
    return;
  }
  if (schema.type) schema.type = [...new Set([schema.type, 'null'].flat())];
  if (schema.enum && !schema.enum.includes(null)) schema.enum.push(null);
}
