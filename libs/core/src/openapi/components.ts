import { PROBLEM_SCHEMAS } from './problem-schemas.js';
import type { Schema } from './rule-keywords.js';
import { referencesIn } from './schema-walk.js';

export const SCHEMA_PATH = '#/components/schemas/';

/** The named schemas of one document. */
export class Components {
  readonly schemas: Map<string, Schema>;
  private readonly owned = new Map<unknown, { name: string; role: string }[]>();
  private readonly reserved = new Map<string, unknown>();
  private readonly lastCounts = new Map<string, number>();

  /** `taken` has the names that Swagger gives to the classes of controllers. `given` are schemas that keep their names. */
  constructor(
    private readonly taken: ReadonlySet<string> = new Set(),
    given: Readonly<Record<string, Schema>> = {},
  ) {
    this.schemas = new Map(Object.entries({ ...PROBLEM_SCHEMAS, ...given }));
  }

  /**
   * A reference to the schema that `write` gives, under a free name. `write` gets that reference, so that a class can
   * hold itself. Equal schemas of one `owner` share a component; one that differs has its `role` added to the name.
   */
  add(owner: unknown, wanted: string, write: (self: Schema) => Schema, role = ''): Schema {
    const siblings = this.owned.get(owner) ?? [];
    const name = this.freeName(siblings.some((it) => it.role !== role) ? wanted + role : wanted, owner);
    this.schemas.set(name, {});
    const schema = write({ $ref: SCHEMA_PATH + name });
    const twin = siblings.find((it) => textOf(this.schemas.get(it.name), it.name) === textOf(schema, name));
    if (twin) {
      this.schemas.delete(name);
      return { $ref: SCHEMA_PATH + twin.name };
    }
    this.schemas.set(name, schema);
    this.owned.set(owner, [...(this.owned.get(owner) ?? []), { name, role }]);
    return { $ref: SCHEMA_PATH + name };
  }

  /** Keeps a name for one owner. Gives `false` if it is not free. */
  reserve(name: string, owner: unknown): boolean {
    if (!this.isFree(name, owner)) return false;
    this.reserved.set(name, owner);
    return true;
  }

  /** The names of the schemas that `value` refers to, directly or not. Those in `known` are skipped, and it gains the rest. */
  usedBy(value: unknown, known = new Set<string>()): string[] {
    return schemasUsedBy(value, this.schemas, known);
  }

  private isFree(name: string, owner: unknown): boolean {
    return !this.schemas.has(name) && !this.taken.has(name) && (this.reserved.get(name) ?? owner) === owner;
  }

  private freeName(wanted: string, owner: unknown): string {
    const base = wanted.replace(/[^\w.-]/g, '_') || 'Anonymous';
    if (this.isFree(base, owner)) return base;
    let count = this.lastCounts.get(base) ?? 2;
    while (!this.isFree(base + count, owner)) count++;
    this.lastCounts.set(base, count);
    return base + count;
  }
}

const textOf = (schema: unknown, name: string): string =>
  JSON.stringify(schema).replaceAll(`"${SCHEMA_PATH}${name}"`, '"#"');

export function schemasUsedBy(
  value: unknown,
  schemas: ReadonlyMap<string, unknown>,
  known = new Set<string>(),
): string[] {
  const found: string[] = [];
  // The set grows while it is walked, so a long chain of references needs no deep stack.
  const references = referencesIn(value);
  for (const reference of references) {
    const name = reference.replace(SCHEMA_PATH, '').split('/')[0];
    if (known.has(name) || !schemas.has(name)) continue;
    known.add(name);
    found.push(name);
    referencesIn(schemas.get(name), references);
  }
  return found;
}
