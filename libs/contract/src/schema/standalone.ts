import { type Json, type Schema, SCHEMAS } from '../document/openapi.js';
import { walk } from '../document/structure.js';
import type { Schemas } from './schemas.js';

/** A copy of a schema with all that it refers to under `$defs`, and without the properties that are marked `hidden`. */
export function standalone(schema: Schema, schemas: Schemas, hidden: 'readOnly' | 'writeOnly'): Json {
  const used = new Set<string>();
  const copy = (original: Schema): Json => {
    const own = typeof original === 'boolean' ? (original ? {} : { not: {} }) : structuredClone(original);
    walk(own, 'schema', (node, kind) => {
      if (kind !== 'schema') return;
      delete node.discriminator;
      for (const [name, member] of Object.entries(node.properties ?? {})) {
        if (Object(member)[hidden] !== true) continue;
        delete node.properties![name];
        node.required &&= node.required.filter((it) => it !== name);
      }
      if (!node.$ref) return;
      const name = node.$ref.slice(SCHEMAS.length);
      used.add(name);
      node.$ref = `#/$defs/${name}`;
    });
    return own;
  };
  const root = copy(schema);
  const $defs: Json = {};
  // The set grows while it is walked.
  for (const name of used) $defs[name] = copy(schemas.named[name]);
  return used.size > 0 ? { ...root, $defs } : root;
}
