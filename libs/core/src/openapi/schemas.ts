import { isObject } from '../../../support/src/index.js';
import type { ProblemFormat } from '../extensions.js';
import { type FileLimits, fileLimitsOf } from '../model/file-limits.js';
import { memberOfValue } from '../model/member-choice.js';
import {
  type AnyOfShape,
  type Field,
  isAlwaysRequired,
  type ListShape,
  type MapShape,
  isScalar,
  type ObjectShape,
  type Rule,
  type ScalarShape,
  type Shape,
  type UnionShape,
} from '../model/shape.js';
import type { Settings } from '../options.js';
import { toJson } from '../response/json.js';
import type { Components } from './components.js';
import { embeddedSchema } from './embedded-schema.js';
import { defined, mapValues } from './objects.js';
import { type Schema, withRules } from './rule-keywords.js';
import { shows, type View } from './view.js';

const DIGITS = { type: 'string', pattern: '^[+-]?\\d+$' };

const BINARY = { type: 'string', format: 'binary' };

const SCALARS: Record<string, Schema> = {
  string: { type: 'string' },
  number: { type: 'number' },
  integer: { type: 'integer' },
  boolean: { type: 'boolean' },
  date: { type: 'string', format: 'date-time' },
  bigint: DIGITS,
  any: {},
};

type Tag = { name: string; value: string };

/** Writes shapes as schemas, for requests or for replies. Either dialect will do: documents convert them. */
export class Schemas {
  /** The app's own format of problems, if it has one. */
  readonly problems?: { readonly format: ProblemFormat; readonly schema: Schema };
  private readonly isClosed: boolean;
  private readonly role: string;
  private readonly written = new Map<ObjectShape, Map<string, Schema>>();

  constructor(
    readonly components: Components,
    private readonly settings: Settings,
    private readonly direction: 'input' | 'output',
    private readonly view: View = {},
    format?: ProblemFormat,
  ) {
    this.isClosed = direction === 'input' && settings.unknownKeys === 'refuse';
    this.role = direction === 'input' ? 'Input' : 'Output';
    if (format) this.problems = { format, schema: components.add(format, format.schema.title, () => format.schema) };
  }

  of(shape: Shape, rules: readonly Rule[] = []): Schema {
    const holdsItems = shape.kind === 'list' || (shape.kind === 'map' && shape.asMap);
    const own = holdsItems ? rules.filter(({ each }) => !each) : rules;
    const forItems = holdsItems ? rules.filter(({ each }) => each).map((rule) => ({ ...rule, each: false })) : [];
    switch (shape.kind) {
      case 'object':
        // A part that refuses unknown keys would refuse those of the other parts.
        return shape.parts && !this.isClosed
          ? { type: 'object', allOf: shape.parts.map((part) => this.of(part)) }
          : this.object(shape, shape.fields);
      case 'union':
        return this.union(shape);
      case 'anyOf':
        return this.anyOf(shape, rules);
      case 'schema':
        return embeddedSchema(shape[this.direction], this.components, this.role, this.isClosed);
      case 'file':
        return BINARY;
      case 'list':
        return withRules({ type: 'array', items: this.itemOf(shape, forItems) }, 'list', own);
      case 'map': {
        const values = shape.item.kind === 'any' || this.itemOf(shape, forItems);
        return withRules({ type: 'object', additionalProperties: values }, 'map', own);
      }
      default:
        return withRules(this.scalar(shape), shape.kind, own);
    }
  }

  ofField(field: Field): Schema {
    const { enumName, enumSchema: _, discriminator, ...annotations }: Schema = field.annotations;
    // A schema cannot state a rule that applies only sometimes.
    const stated = this.of(field.shape, isConditional(field) ? [] : field.rules);
    const schema = enumName ? this.withNamedEnum(stated, field.annotations) : stated;
    const limits = fileLimitsOf(field, this.settings);
    if (schema !== stated) delete annotations['x-enumNames'];
    const extras: Schema = {
      ...(limits && keywordsOf(limits)),
      ...annotations,
      ...(discriminator !== undefined && schema.allOf !== undefined && { discriminator }),
      ...(field.default &&
        field.default.value !== null && { default: JSON.parse(toJson(wireValueOf(field.default.value, field.shape))) }),
      ...(field.nullable && !(field.shape.kind === 'schema' && field.shape.nullable) && { nullable: true }),
      ...(!field.bound && { readOnly: true }),
      ...(!field.sent && { writeOnly: true }),
    };
    if (Object.keys(extras).length === 0) return schema;
    // OpenAPI 3.0 ignores what stands beside a reference.
    return schema.$ref ? { allOf: [schema], ...extras } : { ...schema, ...extras };
  }

  /** A reference to the component for these fields of a class. `tag` fixes a union's discriminator. */
  object(shape: ObjectShape, fields: readonly Field[], tag?: Tag): Schema {
    const variants = this.written.get(shape) ?? new Map<string, Schema>();
    this.written.set(shape, variants);
    const variant = JSON.stringify([fields.map(({ name }) => name), tag]);
    if (!variants.has(variant)) {
      const write = (self: Schema): Schema => {
        variants.set(variant, self);
        return this.write(shape, fields, tag);
      };
      variants.set(variant, this.components.add(shape.type, shape.name, write, this.role));
    }
    return { ...variants.get(variant) };
  }

  private itemOf({ item, nullableItems }: ListShape | MapShape, rules: readonly Rule[]): Schema {
    const schema = this.of(item, rules);
    return nullableItems ? { ...(schema.$ref ? { allOf: [schema] } : schema), nullable: true } : schema;
  }

  private scalar({ kind, valueObject }: ScalarShape): Schema {
    if (valueObject) return { ...SCALARS[kind], ...valueObject.keywords };
    return kind === 'bigint' && this.direction === 'input' ? { oneOf: [DIGITS, SCALARS.integer] } : SCALARS[kind];
  }

  private write(shape: ObjectShape, all: readonly Field[], tag?: Tag): Schema {
    const isInput = this.direction === 'input';
    const fields = all.filter(({ areas }) => shows(this.view, areas));
    const properties = Object.fromEntries(fields.map((field) => [field.name, this.ofField(field)]));
    // JSON Schema would demand a required field even where it never travels.
    const travelling = fields.filter((field) => (isInput ? field.bound : field.sent));
    const required = new Set(travelling.filter(isAlwaysRequired).map(({ name }) => name));
    if (tag) {
      properties[tag.name] = { type: 'string', enum: [tag.value] };
      required.add(tag.name);
    }
    return {
      type: 'object',
      ...(shape.description && { description: shape.description }),
      ...shape.annotations,
      properties,
      ...(required.size > 0 && { required: [...required] }),
      ...(this.isClosed && { additionalProperties: false }),
    };
  }

  private union({ discriminator, members }: UnionShape): Schema {
    const oneOf = members.map(({ tag, shape }) =>
      this.object(shape, shape.fields, { name: discriminator, value: tag }),
    );
    const mapping = Object.fromEntries(members.map(({ tag }, index) => [tag, oneOf[index].$ref]));
    return { type: 'object', oneOf, discriminator: { propertyName: discriminator, mapping } };
  }

  /** Each member states the rules that speak of its sort of value. */
  private anyOf({ members }: AnyOfShape, rules: readonly Rule[]): Schema {
    const anyOf = members.map((member) =>
      isScalar(member) && member.values
        ? withRules({ ...this.of(member), enum: member.values }, member.kind, rules)
        : this.of(member, rules),
    );
    return anyOf.length === 1 ? anyOf[0] : { anyOf };
  }

  private withNamedEnum(schema: Schema, annotations: Field['annotations']): Schema {
    if (schema.items) return { ...schema, items: this.withNamedEnum(schema.items as Schema, annotations) };
    const { type, enum: values, ...rest } = schema;
    if (!values) return schema;
    const { enumName, enumSchema, 'x-enumNames': names } = annotations;
    const named = defined({ type, enum: values, ...(enumSchema as Schema), 'x-enumNames': names });
    const reference = this.components.add(enumName, String(enumName), () => named);
    return Object.keys(rest).length === 0 ? reference : { type, allOf: [reference, rest] };
  }
}

const isConditional = ({ conditions }: Field): boolean => conditions.some((condition) => !holdsForAnyValue(condition));

/** `@ValidateIf((_, value) => value !== undefined)`, as PartialType adds, holds for all that a schema describes. */
const holdsForAnyValue = (condition: Field['conditions'][number]): boolean =>
  /^\(\w+, ?(\w+)\) ?=> ?\1 ?!==? ?(undefined|void 0|null)$/.test(String(condition));

/** On binary data, `maxLength` counts bytes. */
const keywordsOf = ({ isMany, maxSize, maxCount }: FileLimits): Schema =>
  isMany ? { items: { ...BINARY, maxLength: maxSize }, maxItems: maxCount } : { maxLength: maxSize };

function wireValueOf(value: unknown, shape: Shape): unknown {
  if (isScalar(shape) && shape.valueObject && value instanceof shape.valueObject.type) {
    return shape.valueObject.serialize(value);
  }
  if (shape.kind === 'anyOf') {
    const member = memberOfValue(shape.members, value);
    return member ? wireValueOf(value, member) : value;
  }
  if (shape.kind === 'list' && (value instanceof Set || Array.isArray(value))) {
    return [...value].map((item) => wireValueOf(item, shape.item));
  }
  const object = value instanceof Map ? Object.fromEntries(value) : value;
  return shape.kind === 'map' && isObject(object) ? mapValues(object, (item) => wireValueOf(item, shape.item)) : object;
}
