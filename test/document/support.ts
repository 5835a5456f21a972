import { Validator } from '@seriousme/openapi-schema-validator';
import { Ajv2020 } from 'ajv/dist/2020.js';

export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });

export const jsonOf = (holder) => holder.content['application/json'].schema;

export const operationsOf = (document) =>
  Object.entries<any>(document.paths).flatMap(([path, item]) => Object.keys(item).map((it) => `${it} ${path}`));

/** Asks an independent validator. For 3.1 it does not look inside schemas, so ajv does. */
export async function expectValid(document, version) {
  const validator = new Validator();
  expect(await validator.validate(JSON.parse(JSON.stringify(document)))).toEqual({ valid: true });
  expect(validator.version).toBe(version);
  if (version !== '3.1') return;
  const ajv = new Ajv2020();
  for (const [name, schema] of Object.entries<any>(document.components.schemas)) {
    expect([name, ajv.validateSchema(schema) ? undefined : ajv.errors]).toEqual([name, undefined]);
  }
}
