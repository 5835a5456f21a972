import { isObject } from '../../../support/src/index.js';
import { type Schema, type SchemaObject, SCHEMAS } from '../document/openapi.js';

/** A `oneOf`, an `anyOf`, or the subtypes of a schema with a discriminator. */
export interface Choice {
  readonly keyword: 'oneOf' | 'anyOf';
  readonly members: readonly Schema[];
  readonly tag?: { readonly property: string; readonly members: ReadonlyMap<string, Schema> };
}

/** A property of an object, with all that the object's parts say about it. */
export interface Property {
  readonly name: string;
  readonly schema: Schema;
  readonly required: boolean;
}

export type JsonType = 'string' | 'number' | 'integer' | 'boolean' | 'null' | 'array' | 'object';

export const ANYTHING: SchemaObject = {};
export const NOTHING: SchemaObject = { not: true };

/** Keywords that describe a value and put no demand on it. */
export const ANNOTATION = /^(title|description|default|deprecated|readOnly|writeOnly|examples?|externalDocs|xml|x-.*)$/;

export const allOf = (schemas: readonly Schema[]): Schema =>
  schemas.length === 1 ? schemas[0] : { allOf: [...schemas] };

export const jsonTypeOf = (value: unknown): JsonType =>
  value === null
    ? 'null'
    : Array.isArray(value)
      ? 'array'
      : Number.isInteger(value)
        ? 'integer'
        : (typeof value as JsonType);

/** Answers questions about the schemas of one document, seeing through `$ref` and `allOf`. */
export class Schemas {
  private readonly parts = new WeakMap<SchemaObject, readonly SchemaObject[]>();
  private readonly choices = new WeakMap<SchemaObject, readonly Choice[]>();

  constructor(
    readonly named: Readonly<Record<string, Schema>>,
    private readonly titles: ReadonlyMap<string, string>,
  ) {}

  titleOf(name: string): string {
    return this.titles.get(name) ?? name;
  }

  /** The named schema that `schema` stands for, if it adds no demand of its own. */
  nameOf(schema: Schema): string | undefined {
    if (!isObject(schema)) return undefined;
    const [keyword, another] = Object.keys(schema).filter((key) => !ANNOTATION.test(key));
    if (another) return undefined;
    if (keyword === '$ref') return schema.$ref!.slice(SCHEMAS.length);
    return keyword === 'allOf' && schema.allOf!.length === 1 ? this.nameOf(schema.allOf![0]) : undefined;
  }

  /** The schema and all that it includes, nearest first. A value must fit each one. */
  partsOf(schema: Schema): readonly SchemaObject[] {
    if (typeof schema === 'boolean') return [schema ? ANYTHING : NOTHING];
    if (!schema.$ref && !schema.allOf) return [schema];
    if (!this.parts.has(schema)) {
      const found = new Set<SchemaObject>();
      const add = (part: Schema): void => {
        if (part === false) found.add(NOTHING);
        if (typeof part === 'boolean' || found.has(part)) return;
        found.add(part);
        // A later member of `allOf` refines an earlier one, and so is nearer.
        part.allOf?.toReversed().forEach(add);
        if (part.$ref) add(this.named[part.$ref.slice(SCHEMAS.length)]);
      };
      add(schema);
      this.parts.set(schema, [...found]);
    }
    return this.parts.get(schema)!;
  }

  /** The nearest value of a keyword. */
  keyword<Key extends string>(schema: Schema, key: Key): SchemaObject[Key] | undefined {
    return this.partsOf(schema).find((part) => part[key] !== undefined)?.[key];
  }

  /** The choices that are left open. A subtype that includes its parent has already made the parent's. */
  choicesOf(parts: readonly SchemaObject[]): Choice[] {
    const isMade = ({ members }: Choice): boolean =>
      members.some((member) => {
        const name = this.nameOf(member);
        return name !== undefined && parts.includes(this.named[name] as SchemaObject);
      });
    return parts.flatMap((part) => this.ownChoicesOf(part).filter((choice) => !(part.discriminator && isMade(choice))));
  }

  /** The named properties, the parent's first. Those that only some condition brings are optional. */
  propertiesOf(schema: Schema): Property[] {
    const parts = this.partsOf(schema);
    const required = new Set(parts.flatMap((part) => part.required ?? []));
    const found = new Map<string, Schema[]>();
    for (const part of parts.toReversed()) {
      for (const [name, member] of Object.entries(part.properties ?? {}))
        found.set(name, [member, ...(found.get(name) ?? [])]);
    }
    const conditional = parts.flatMap((part) => [part.then, part.else, ...Object.values(part.dependentSchemas ?? {})]);
    const extras = conditional.flatMap((branch) => (branch ? this.partsOf(branch) : []));
    for (const name of [...required, ...extras.flatMap((part) => Object.keys(part.properties ?? {}))]) {
      if (!found.has(name)) found.set(name, [true]);
    }
    return [...found].map(([name, schemas]) => ({ name, schema: allOf(schemas), required: required.has(name) }));
  }

  /** What the properties that have no name must fit. Undefined where there can be none. */
  othersOf(schema: Schema): Schema[] | undefined {
    const parts = this.partsOf(schema);
    const rest = parts.flatMap<Schema>((part) => part.additionalProperties ?? part.unevaluatedProperties ?? []);
    const patterned = parts.flatMap((part) => Object.values(part.patternProperties ?? {}));
    const others = [...patterned, ...(rest.includes(false) ? [] : rest)];
    if (others.length > 0) return others;
    return rest.length > 0 || parts.some((part) => Object.keys(part.properties ?? {}).length > 0) ? undefined : [true];
  }

  itemsOf(schema: Schema): Schema {
    return allOf(this.partsOf(schema).flatMap<Schema>(({ items }) => items ?? []));
  }

  /** The types that the schema allows or, where it names none, suggests. Empty if there is no telling. */
  typesOf(schema: Schema, seen = new Set<Schema>()): JsonType[] {
    if (seen.has(schema)) return [];
    const parts = this.partsOf(schema);
    const stated = parts.flatMap(({ type }) => (type ? [[type].flat() as JsonType[]] : []));
    const fits = (type: JsonType): boolean =>
      stated.every((types) => types.includes(type) || (type === 'integer' && types.includes('number')));
    if (stated.length > 0) return [...new Set(stated.flat())].filter(fits);
    const values = this.valuesOf(schema);
    if (values) return [...new Set(values.map(jsonTypeOf))];
    if (parts.some((part) => part.properties || part.additionalProperties || part.patternProperties)) return ['object'];
    if (parts.some((part) => part.items || part.prefixItems)) return ['array'];
    seen.add(schema);
    const ofMembers = this.choicesOf(parts)[0]?.members.map((member) => this.typesOf(member, seen)) ?? [];
    return ofMembers.some((types) => types.length === 0) ? [] : [...new Set(ofMembers.flat())];
  }

  /** The values of an `enum` or a `const`. */
  valuesOf(schema: Schema): unknown[] | undefined {
    const constant = this.keyword(schema, 'const');
    return constant === undefined ? this.keyword(schema, 'enum') : [constant];
  }

  /** Sees through a choice between one schema and null. */
  withoutNull(schema: Schema): Schema {
    const parts = this.partsOf(schema);
    const [choice, another] = this.choicesOf(parts);
    if (!choice || another || parts.some((part) => part.properties || part.items)) return schema;
    const members = choice.members.filter((member) => this.typesOf(member).join() !== 'null');
    return members.length === 1 && !choice.tag ? members[0] : schema;
  }

  /** Whether it stands for a file's bytes. */
  isBinary(schema: Schema): boolean {
    if (this.keyword(schema, 'format') === 'binary') return true;
    const mediaType = this.keyword(schema, 'contentMediaType');
    return Boolean(mediaType) && !/json$/.test(String(mediaType)) && !this.keyword(schema, 'contentEncoding');
  }

  private ownChoicesOf(part: SchemaObject): readonly Choice[] {
    if (!part.oneOf && !part.anyOf && !part.discriminator) return [];
    if (!this.choices.has(part)) {
      const listed = (['oneOf', 'anyOf'] as const).flatMap((keyword) =>
        part[keyword] ? [{ keyword, members: part[keyword], tag: this.tagOf(part, part[keyword]) }] : [],
      );
      this.choices.set(part, listed.length > 0 ? listed : this.subtypesOf(part));
    }
    return this.choices.get(part)!;
  }

  private subtypesOf(parent: SchemaObject): Choice[] {
    const family = Object.keys(this.named)
      .filter((name) => this.partsOf(this.named[name]).includes(parent))
      .map((name) => ({ $ref: SCHEMAS + name }));
    const isParent = (member: Schema): boolean => this.named[this.nameOf(member)!] === parent;
    const members = family.filter((member) => !isParent(member));
    const tag = this.tagOf(parent, family);
    return members.length > 0 && tag ? [{ keyword: 'anyOf', members, tag }] : [];
  }

  private tagOf({ discriminator }: SchemaObject, members: readonly Schema[]): Choice['tag'] {
    const names = members.map((member) => this.nameOf(member));
    // A member with no name has no tag, so only its content can tell it.
    if (!discriminator?.propertyName || names.includes(undefined)) return undefined;
    const property = discriminator.propertyName;
    const tagged = new Map(Object.entries(discriminator.mapping ?? {}).map(([tag, $ref]) => [tag, { $ref } as Schema]));
    const mapped = new Set([...tagged.values()].map((member) => this.nameOf(member)));
    for (const [index, name] of names.entries()) {
      if (mapped.has(name)) continue;
      const own = this.propertiesOf(members[index]).find((it) => it.name === property);
      const values = own && this.valuesOf(own.schema);
      const tag = values?.length === 1 ? String(values[0]) : this.titleOf(name!);
      if (!tagged.has(tag)) tagged.set(tag, members[index]);
    }
    return { property, members: tagged };
  }
}
