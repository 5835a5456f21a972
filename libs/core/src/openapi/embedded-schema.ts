import { isObject } from '../../../support/src/index.js';
import type { JsonSchema } from '../declare/matches-schema.decorator.js';
import { resolveLocal } from '../model/json-schema-guide.js';
import type { Components } from './components.js';
import { pickBy } from './objects.js';
import type { Schema } from './rule-keywords.js';
import { mapSubschemas } from './schema-walk.js';

const STANDALONE_KEYWORDS = /^(\$schema|\$id|id|\$defs|definitions)$/;

/**
 * A standalone JSON Schema as a part of a document. What it refers to within itself becomes a component.
 * With `isClosed`, an object that says nothing about other keys refuses them.
 */
export function embeddedSchema(root: JsonSchema, components: Components, role: string, isClosed: boolean): Schema {
  const references = new Map<string, Schema>();

  function referenceTo(pointer: string): Schema {
    const target = resolveLocal(root, pointer);
    if (target === undefined) return { $ref: pointer };
    if (!references.has(pointer)) {
      // Libraries number the schemas that have no name.
      const name = /\/([a-z][^/]*)$/i.exec(pointer)?.[1] ?? 'Nested';
      const write = (self: Schema): Schema => {
        references.set(pointer, self);
        return convert(target, isClosed) as Schema;
      };
      references.set(pointer, components.add(`JSON Schema ${name}`, name, write, role));
    }
    return references.get(pointer)!;
  }

  function convert(schema: unknown, closes: boolean): unknown {
    if (!isObject(schema)) return schema;
    const own = pickBy(schema, (_, keyword) => !STANDALONE_KEYWORDS.test(keyword));
    // A part that refuses unknown keys would refuse those of the other parts.
    const closesHere = closes && !own.allOf;
    return {
      ...mapSubschemas(own, (inner) => convert(inner, closesHere)),
      ...(closesHere && own.properties !== undefined && !own.additionalProperties && { additionalProperties: false }),
      ...(typeof own.$ref === 'string' && referenceTo(own.$ref)),
    };
  }

  return convert(root, isClosed) as Schema;
}
