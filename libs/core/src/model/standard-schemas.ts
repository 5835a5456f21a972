import { isPromise } from '../../../support/src/index.js';
import type { JsonSchema, SchemaDeclaration, StandardSchema } from '../declare/matches-schema.decorator.js';
import { FieldMistake } from './mistakes.js';
import type { SchemaShape } from './shape.js';

// Valibot refuses to describe a custom check. The check still runs, and the rest can be described.
const LIBRARY_OPTIONS: Record<string, Record<string, unknown>> = { valibot: { errorMode: 'ignore' } };

/** The shape of a field with `@MatchesSchema`. */
export function shapeOfStandardSchema({ schema, jsonSchema }: SchemaDeclaration): SchemaShape {
  const standard = schema?.['~standard'];
  if (typeof standard?.validate !== 'function') {
    throw new FieldMistake('@MatchesSchema needs a Standard Schema, such as one of zod or valibot.');
  }
  const input = jsonSchema ?? describe(standard, 'input');
  let output = input;
  try {
    output = jsonSchema ?? describe(standard, 'output');
  } catch {
    // A transform's result has no description, so a reply is held to that of the input.
  }
  return {
    kind: 'schema',
    validate: (value) => standard.validate(value),
    input,
    output,
    optional: accepts(standard, undefined),
    nullable: accepts(standard, null),
  };
}

function describe({ jsonSchema, vendor }: StandardSchema['~standard'], side: 'input' | 'output'): JsonSchema {
  const cure = 'give @MatchesSchema the option "jsonSchema"';
  if (!jsonSchema) {
    const wrap = vendor === 'valibot' ? 'Wrap it in toStandardJsonSchema() of @valibot/to-json-schema' : 'Upgrade it';
    throw new FieldMistake(`its ${vendor} schema cannot describe itself for the document. ${wrap}, or ${cure}.`);
  }
  try {
    return jsonSchema[side]({ target: 'draft-2020-12', libraryOptions: LIBRARY_OPTIONS[vendor] });
  } catch (error) {
    throw new FieldMistake(
      `its schema cannot be documented (${(error as Error).message}). Start from a type that JSON has, or ${cure}.`,
    );
  }
}

/** An answer that takes time counts as no: such a field is made optional with `@IsOptional()`. */
function accepts(standard: StandardSchema['~standard'], value: unknown): boolean {
  try {
    const result = standard.validate(value);
    if (!isPromise(result)) return !result.issues;
    result.catch(() => undefined);
    return false;
  } catch {
    return false;
  }
}
