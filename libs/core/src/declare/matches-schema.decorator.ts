import { getMetadataStorage } from 'class-validator';

/** JSON Schema, draft 2020-12. */
export type JsonSchema = Readonly<Record<string, unknown>>;

export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[];
}

export interface SchemaResult {
  readonly value?: unknown;
  readonly issues?: readonly SchemaIssue[];
}

type Converter = (options: { target: string; libraryOptions?: Record<string, unknown> }) => JsonSchema;

/** The part of https://standardschema.dev that is used here. */
export interface StandardSchema {
  readonly '~standard': {
    readonly vendor: string;
    readonly validate: (value: unknown) => SchemaResult | Promise<SchemaResult>;
    readonly jsonSchema?: { readonly input: Converter; readonly output: Converter };
  };
}

export interface SchemaDeclaration {
  readonly schema: StandardSchema;
  readonly jsonSchema?: JsonSchema;
}

export const SCHEMA_METADATA_TYPE = 'commandApiSchema';

/**
 * Gives a field its type and its rules by a Standard Schema (zod, valibot, ArkType). The field gets the schema's output.
 * `jsonSchema` describes the wire where the library cannot.
 *
 * @example
 * \@FromBody() \@MatchesSchema(z.object({ name: z.string().min(3) })) body!: { name: string };
 */
export function MatchesSchema(schema: StandardSchema, options: { jsonSchema?: JsonSchema } = {}): PropertyDecorator {
  return (target, property) =>
    // Kept in class-validator's storage because PartialType and its kin copy that.
    getMetadataStorage().addValidationMetadata({
      type: SCHEMA_METADATA_TYPE,
      target: target.constructor,
      propertyName: String(property),
      constraints: [{ schema, ...options }],
      always: true,
    } as Parameters<ReturnType<typeof getMetadataStorage>['addValidationMetadata']>[0]);
}
