import { JsonSchemaGuide } from '../model/json-schema-guide.js';
import type { SchemaShape } from '../model/shape.js';

/** Keeps of a value what its Standard Schema declares. The schema does not run: its transforms are for requests. */
export function schemaFilterOf({ output }: SchemaShape): (value: unknown) => unknown {
  const guide = new JsonSchemaGuide(output);
  return (value) => keepDeclared(value, guide);
}

function keepDeclared(given: unknown, guide: JsonSchemaGuide): unknown {
  const value = (given as { toJSON?(): unknown } | undefined)?.toJSON?.() ?? given;
  if (typeof value !== 'object' || value === null) return value;
  const sort = Array.isArray(value) ? 'array' : 'object';
  if (guide.types.size > 0 && !guide.types.has(sort)) {
    throw new TypeError(`A schema declares ${[...guide.types].join(' or ')}, but the handler gave an ${sort}.`);
  }
  if (Array.isArray(value)) return value.map((item, index) => keepDeclared(item, guide.item(index)));
  return Object.fromEntries(
    Object.entries(value).flatMap(([name, member]) => {
      const inner = guide.member(name);
      return inner ? [[name, keepDeclared(member, inner)]] : [];
    }),
  );
}
