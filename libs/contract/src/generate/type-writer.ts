import { isObject } from '../../../support/src/index.js';
import { type Schema, type SchemaObject, SCHEMAS } from '../document/openapi.js';
import { walk } from '../document/structure.js';
import { type Choice, type JsonType, NOTHING, type Schemas } from '../schema/schemas.js';
import { block, docComment, type Names, namesIn, propertyKey, quoted } from './source-text.js';

/** A request has no `readOnly` properties, and a result no `writeOnly` ones. */
export type Direction = 'request' | 'result';

/** A type's code, with the operator that binds it most loosely. */
interface Type {
  readonly code: string;
  readonly operator?: '|' | '&';
}

const UNKNOWN: Type = { code: 'unknown' };

const distinct = (types: readonly Type[]): Type[] => [...new Map(types.map((type) => [type.code, type])).values()];

function union(types: readonly Type[]): Type {
  const members = distinct(types);
  if (members.some(({ code }) => code === UNKNOWN.code)) return UNKNOWN;
  if (members.length < 2) return members[0] ?? { code: 'never' };
  return {
    code: members.map(({ code, operator }) => (operator === '&' ? `(${code})` : code)).join(' | '),
    operator: '|',
  };
}

function intersection(types: readonly Type[]): Type {
  const members = distinct(types).filter(({ code }) => code !== UNKNOWN.code);
  if (members.length < 2) return members[0] ?? UNKNOWN;
  return {
    code: members.map(({ code, operator }) => (operator === '|' ? `(${code})` : code)).join(' & '),
    operator: '&',
  };
}

const operand = ({ code, operator }: Type): string => (operator ? `(${code})` : code);

function literal(value: unknown): Type {
  if (typeof value === 'string') return { code: quoted(value) };
  return value === null || typeof value === 'boolean' || Number.isFinite(value) ? { code: String(value) } : UNKNOWN;
}

/** Writes schemas as TypeScript types. */
export class TypeWriter {
  private readonly declared: ReadonlySet<string>;
  private readonly typeNames = new Map<string, Record<Direction, string>>();

  constructor(
    private readonly schemas: Schemas,
    names: Names,
  ) {
    const keys = Object.keys(schemas.named);
    const plain = keys.map((key) => names.take(schemas.titleOf(key), 'Schema'));
    const twoFaced = twoFacedIn(schemas);
    for (const [index, key] of keys.entries()) {
      const result = plain[index];
      this.typeNames.set(key, { result, request: twoFaced.has(key) ? names.take(`${result}Input`, 'Schema') : result });
    }
    this.declared = new Set([...this.typeNames.values()].flatMap(({ request, result }) => [request, result]));
  }

  /** The named types that `code` refers to. */
  usedIn(code: string): string[] {
    return [...namesIn(code)].filter((name) => this.declared.has(name)).sort();
  }

  /** One for each named schema, and a second where requests and results differ. */
  declarations(): string[] {
    return [...this.typeNames].flatMap(([key, { request, result }]) => [
      this.declaration(result, this.schemas.named[key], 'result'),
      ...(request === result ? [] : [this.declaration(request, this.schemas.named[key], 'request')]),
    ]);
  }

  declaration(name: string, schema: Schema, direction: Direction): string {
    const { code, operator } = this.named(schema, direction) ?? this.spelledOut(schema, direction);
    const isInterface = !operator && code.startsWith('{') && code.endsWith('}') && code !== '{}';
    return (
      this.commentOf(schema) + (isInterface ? `export interface ${name} ${code}` : `export type ${name} = ${code};`)
    );
  }

  codeOf(schema: Schema, direction: Direction): string {
    return this.typeOf(schema, direction).code;
  }

  commentOf(schema: Schema, description?: string, isDeprecated?: boolean): string {
    const own: SchemaObject = isObject(schema) ? schema : {};
    const fallback = own.default == null ? undefined : `Default: ${JSON.stringify(own.default)}`;
    return docComment([description ?? own.description, fallback], isDeprecated || own.deprecated === true);
  }

  private typeOf(schema: Schema, direction: Direction): Type {
    if (typeof schema === 'boolean') return schema ? UNKNOWN : { code: 'never' };
    const named = this.named(schema, direction);
    if (named) return named;
    const { $ref, allOf = [], ...own } = schema;
    if (!$ref && allOf.length === 0) return this.spelledOut(schema, direction);
    // Not spelled out, since a part may hold this very schema.
    return intersection([...($ref ? [{ $ref }] : []), ...allOf, own].map((part) => this.typeOf(part, direction)));
  }

  private named(schema: Schema, direction: Direction): Type | undefined {
    const key = this.schemas.nameOf(schema);
    if (key === undefined) return undefined;
    if (this.isItsOwnAlternative(key)) return UNKNOWN;
    return { code: this.typeNames.get(key)![direction] };
  }

  private spelledOut(schema: Schema, direction: Direction): Type {
    const { schemas } = this;
    const parts = schemas.partsOf(schema);
    if (parts.includes(NOTHING)) return { code: 'never' };
    const values = schemas.valuesOf(schema);
    if (values) return union(values.map(literal));
    const choices = schemas.choicesOf(parts).map((choice) => this.choiceOf(choice, direction));
    const hasOwnContent = parts.some((part) => part.properties ?? part.items ?? part.additionalProperties);
    const types = hasOwnContent || choices.every((it) => it === UNKNOWN) ? schemas.typesOf(schema) : [];
    const own = types.length > 0 ? union(types.map((type) => this.ofJsonType(type, schema, direction))) : UNKNOWN;
    return intersection([own, ...choices]);
  }

  private choiceOf({ members, tag }: Choice, direction: Direction): Type {
    // Alternatives such as "either a or b is required" have no type of their own.
    if (!tag) return union(members.map((member) => this.typeOf(member, direction)));
    const tagged = [...tag.members].map(([value, member]) => {
      const marker = { code: `{ ${propertyKey(tag.property)}: ${quoted(value)} }` };
      const own = this.schemas.propertiesOf(member).find(({ name }) => name === tag.property);
      const isMarked =
        own &&
        (this.schemas.valuesOf(own.schema)?.length === 1 || !this.schemas.typesOf(own.schema).includes('string'));
      const isParent = this.schemas.choicesOf(this.schemas.partsOf(member)).some((it) => it.tag === tag);
      return intersection([isParent ? UNKNOWN : this.typeOf(member, direction), isMarked ? UNKNOWN : marker]);
    });
    return union(tagged);
  }

  private ofJsonType(type: JsonType, schema: Schema, direction: Direction): Type {
    if (type === 'object') return this.objectOf(schema, direction);
    if (type !== 'array') return { code: type === 'integer' ? 'number' : type };
    const items = this.schemas.itemsOf(schema);
    const prefix = this.schemas.keyword(schema, 'prefixItems') ?? [];
    if (prefix.length === 0) return { code: `${operand(this.typeOf(items, direction))}[]` };
    const elementOf = (item: Schema): string => {
      const code = operand(this.typeOf(item, direction));
      // TypeScript resolves a list inside a tuple at once, and so cannot follow a cycle through it.
      return code.includes('[') && this.usedIn(code).length > 0 ? UNKNOWN.code : code;
    };
    const least = Number(this.schemas.keyword(schema, 'minItems') ?? 0);
    const fixed = prefix.map((item, index) => elementOf(item) + (index < least ? '' : '?'));
    return { code: `[${[...fixed, ...(items === false ? [] : [`...${elementOf(items)}[]`])].join(', ')}]` };
  }

  private objectOf(schema: Schema, direction: Direction): Type {
    const hidden = direction === 'request' ? 'readOnly' : 'writeOnly';
    const properties = this.schemas
      .propertiesOf(schema)
      .filter((it) => this.schemas.keyword(it.schema, hidden) !== true);
    const members = properties.map(
      ({ name, schema: own, required }) =>
        `${this.commentOf(own)}${propertyKey(name)}${required ? '' : '?'}: ${this.codeOf(own, direction)};`,
    );
    const others = this.schemas.othersOf(schema);
    if (members.length === 0) {
      return { code: `{ [key: string]: ${union((others ?? []).map((it) => this.typeOf(it, direction))).code} }` };
    }
    // TypeScript wants the named properties to fit the others' type too.
    return { code: block(others ? [...members, '[key: string]: unknown;'] : members) };
  }

  /** TypeScript has no `type A = A | B`. */
  private isItsOwnAlternative(key: string): boolean {
    const { schemas } = this;
    const reached = new Set<Schema>([schemas.named[key]]);
    for (const schema of reached) {
      const alias = schemas.nameOf(schema);
      const choices = alias === undefined ? schemas.choicesOf(schemas.partsOf(schema)) : [];
      const next = alias === undefined ? choices.flatMap(({ members }) => members) : [{ $ref: SCHEMAS + alias }];
      for (const name of next.flatMap((member) => namesAtTopOf(member))) {
        if (name === key) return true;
        reached.add(schemas.named[name]);
      }
    }
    return false;
  }
}

function namesAtTopOf(schema: Schema): string[] {
  if (!isObject(schema)) return [];
  const { $ref, allOf = [], oneOf = [], anyOf = [] } = schema;
  return [...($ref ? [$ref.slice(SCHEMAS.length)] : []), ...[...allOf, ...oneOf, ...anyOf].flatMap(namesAtTopOf)];
}

/** The named schemas that have a `readOnly` or `writeOnly` property at any depth. */
function twoFacedIn({ named }: Schemas): Set<string> {
  const found = new Set<string>();
  const users = new Map<string, string[]>(Object.keys(named).map((key) => [key, []]));
  for (const [key, schema] of Object.entries(named)) {
    walk(schema, 'schema', (node, kind) => {
      if (kind !== 'schema') return;
      if (node.readOnly === true || node.writeOnly === true) found.add(key);
      if (node.$ref) users.get(node.$ref.slice(SCHEMAS.length))!.push(key);
    });
  }
  for (const key of found) for (const user of users.get(key)!) found.add(user);
  return found;
}
