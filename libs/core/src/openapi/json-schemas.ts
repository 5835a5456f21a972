import type { Operation } from '../model/operation.js';
import type { Settings } from '../options.js';
import { Components, SCHEMA_PATH } from './components.js';
import type { Schema } from './rule-keywords.js';
import { Schemas } from './schemas.js';
import { upgradeSchema } from './upgrade.js';

/** An operation in JSON Schema 2020-12. References point into `#/$defs`. */
export interface OperationSchemas {
  /** One for each of the operation's `inputs`, in their order. */
  readonly inputs: readonly Schema[];
  readonly result?: Schema;
  /** The `$defs` that a schema made of the above needs. */
  definitionsFor(schema: Schema): Record<string, Schema>;
}

const DEFINITIONS = '#/$defs/';

export function jsonSchemasOf({ inputs, returns }: Operation, settings: Settings): OperationSchemas {
  const components = new Components();
  const schemas = new Schemas(components, settings, 'input', { includeUndocumented: true });
  const results = new Schemas(components, settings, 'output', { includeUndocumented: true });
  const convert = (schema: unknown): Schema => moved(upgradeSchema(schema), SCHEMA_PATH, DEFINITIONS);
  return {
    inputs: inputs.map(({ field }) => convert(schemas.ofField(field))),
    result: returns && convert(results.of(returns)),
    definitionsFor(schema) {
      const names = components.usedBy(moved(schema, DEFINITIONS, SCHEMA_PATH));
      return Object.fromEntries(names.map((name) => [name, convert(components.schemas.get(name))]));
    },
  };
}

const moved = (schema: unknown, from: string, to: string): Schema =>
  JSON.parse(JSON.stringify(schema), (_key, value) =>
    typeof value === 'string' && value.startsWith(from) ? to + value.slice(from.length) : value,
  );
