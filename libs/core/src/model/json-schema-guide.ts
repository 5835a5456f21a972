import type { JsonSchema } from '../declare/matches-schema.decorator.js';

const isSchema = (value: unknown): value is JsonSchema => typeof value === 'object' && value !== null;
const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const valuesOf = (schema: JsonSchema): unknown[] => ('const' in schema ? [schema.const] : listOf(schema.enum));

/** What a JSON Schema says about the structure at one place in a value. It judges nothing. */
export class JsonSchemaGuide {
  /** Empty where any type will do. */
  readonly types: ReadonlySet<string>;
  private readonly branches: readonly JsonSchema[];
  private readonly children = new Map<string | number | undefined, JsonSchemaGuide | undefined>();
  private readonly names: ReadonlySet<string>;
  private readonly tupleLength: number;

  constructor(
    private readonly root: JsonSchema,
    here: readonly unknown[] = [root],
  ) {
    const found = new Set<JsonSchema>();
    for (const schema of here) this.collect(schema, found);
    this.branches = [...found];
    this.types = new Set(
      this.branches.flatMap((branch) => {
        if (branch.type) return [branch.type].flat() as string[];
        if (branch.properties || branch.items) return branch.properties ? 'object' : 'array';
        return valuesOf(branch).map((it) => (it === null ? 'null' : typeof it));
      }),
    );
    this.names = new Set(this.branches.flatMap(({ properties }) => Object.keys(properties ?? {})));
    this.tupleLength = Math.max(0, ...this.branches.map(({ prefixItems }) => listOf(prefixItems).length));
  }

  /** Whether text stays text. With a choice between a number and the word "all", "5" does not. */
  takesText(text: string): boolean {
    if (!this.types.has('string')) return false;
    if (this.types.size === 1) return true;
    return this.branches.some((branch) => {
      const values = valuesOf(branch);
      return values.length > 0 ? values.includes(text) : [branch.type].flat().includes('string');
    });
  }

  /** The guide to an object's member, or nothing if the schema has no place for it. */
  member(name: string): JsonSchemaGuide | undefined {
    const isNamed = this.names.has(name);
    return this.child(isNamed ? name : undefined, () => {
      if (isNamed) return this.branches.map(({ properties }) => (properties as JsonSchema | undefined)?.[name]);
      const others = this.branches.flatMap((it) => [
        it.additionalProperties,
        ...Object.values(it.patternProperties ?? {}),
      ]);
      const isOpen = others.some(Boolean) || !this.branches.some(({ properties }) => properties);
      return isOpen ? others : undefined;
    });
  }

  item(index: number): JsonSchemaGuide {
    const place = Math.min(index, this.tupleLength);
    return this.child(place, () => this.branches.map(({ prefixItems, items }) => listOf(prefixItems)[place] ?? items))!;
  }

  private child(key: string | number | undefined, find: () => unknown[] | undefined): JsonSchemaGuide | undefined {
    if (!this.children.has(key)) {
      const schemas = find();
      this.children.set(key, schemas && new JsonSchemaGuide(this.root, schemas));
    }
    return this.children.get(key);
  }

  private collect(schema: unknown, found: Set<JsonSchema>): void {
    if (!isSchema(schema) || found.has(schema)) return;
    found.add(schema);
    if (typeof schema.$ref === 'string') this.collect(resolveLocal(this.root, schema.$ref), found);
    for (const branch of [schema.anyOf, schema.oneOf, schema.allOf].flatMap(listOf)) this.collect(branch, found);
  }
}

/** What `#/$defs/Name` points at. */
export function resolveLocal(root: JsonSchema, ref: string): unknown {
  const [start, ...steps] = ref.split('/');
  if (start !== '#') return undefined;
  return steps
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'))
    .reduce<unknown>((schema, step) => (schema as JsonSchema | undefined)?.[step], root);
}
