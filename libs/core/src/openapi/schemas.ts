import type { ProblemFormat } from '../extensions.js';
import {
  type Field,
  isAlwaysRequired,
  type ObjectShape,
  type Rule,
  type Shape,
  type UnionShape,
} from '../model/shape.js';
import type { Settings } from '../options.js';
import { toJson } from '../response/json.js';
import { PROBLEM_SCHEMAS } from './problem-schemas.js';
import { type Schema, withRules } from './rule-keywords.js';

const SCALARS: Record<string, Schema> = {
  string: { type: 'string' },
  number: { type: 'number' },
  integer: { type: 'integer' },
  boolean: { type: 'boolean' },
  date: { type: 'string', format: 'date-time' },
  bigint: { oneOf: [{ type: 'string', pattern: '^[+-]?\\d+$' }, { type: 'integer' }] },
  any: {},
};

export const SCHEMA_PATH = '#/components/schemas/';

/** Writes shapes as schemas, and gives each class a component with a name of its own. */
export class Schemas {
  readonly components = new Map<string, Schema>(Object.entries(PROBLEM_SCHEMAS));
  /** The app's own format of problems, if it has one. */
  readonly problems?: { readonly format: ProblemFormat; readonly schema: Schema };
  private readonly names = new Map<ObjectShape, Map<string, string>>();

  /** `taken` has the names that Swagger gives to the classes of controllers. */
  constructor(
    private readonly taken: ReadonlySet<string>,
    private readonly settings: Settings,
    format?: ProblemFormat,
  ) {
    if (!format) return;
    const name = this.freeName(format.schema.title);
    this.components.set(name, format.schema);
    this.problems = { format, schema: { $ref: SCHEMA_PATH + name } };
  }

  of(shape: Shape, rules: readonly Rule[] = []): Schema {
    const holdsItems = shape.kind === 'list' || (shape.kind === 'map' && shape.asMap);
    const own = holdsItems ? rules.filter(({ each }) => !each) : rules;
    const forItems = holdsItems ? rules.filter(({ each }) => each).map((rule) => ({ ...rule, each: false })) : [];
    switch (shape.kind) {
      case 'object':
        return this.object(shape, shape.fields);
      case 'union':
        return this.union(shape);
      case 'list':
        return withRules({ type: 'array', items: this.of(shape.item, forItems) }, 'list', own);
      case 'map': {
        const values = shape.item.kind === 'any' || this.of(shape.item, forItems);
        return withRules({ type: 'object', additionalProperties: values }, 'map', own);
      }
      default:
        return withRules(SCALARS[shape.kind], shape.kind, own);
    }
  }

  ofField(field: Field): Schema {
    // A schema cannot state a rule that applies only sometimes.
    const schema = this.of(field.shape, isConditional(field) ? [] : field.rules);
    const { examples, ...annotations } = field.annotations;
    const extras: Schema = {
      ...annotations,
      ...(examples !== undefined && { example: annotations.example ?? Object.values(examples as object)[0] }),
      ...(field.default && field.default.value !== null && { default: JSON.parse(toJson(plain(field.default.value))) }),
      ...(field.nullable && { nullable: true }),
      ...(field.nullable && Array.isArray(schema.enum) && { enum: [...new Set([...schema.enum, null])] }),
      ...(!field.bound && { readOnly: true }),
      ...(!field.sent && { writeOnly: true }),
    };
    if (Object.keys(extras).length === 0) return schema;
    // OpenAPI 3.0 ignores what stands beside a reference.
    return schema.$ref ? { type: 'object', allOf: [schema], ...extras } : { ...schema, ...extras };
  }

  /** A reference to the component for these fields of a class. `tag` fixes a union's discriminator. */
  object(shape: ObjectShape, fields: readonly Field[], tag?: { name: string; value: string }): Schema {
    const variants = this.names.get(shape) ?? new Map<string, string>();
    this.names.set(shape, variants);
    const variant = JSON.stringify([fields.map(({ name }) => name), tag]);
    let name = variants.get(variant);
    if (name === undefined) {
      name = this.freeName(shape.name);
      // Named before it is written, so that a class can hold itself.
      variants.set(variant, name);
      this.components.set(name, {});
      this.components.set(name, this.write(shape, fields, tag));
    }
    return { $ref: SCHEMA_PATH + name };
  }

  /** The names of the components that `value` refers to, directly or not. */
  usedBy(value: unknown, found = new Set<string>()): Set<string> {
    if (typeof value !== 'object' || value === null) return found;
    const { $ref } = value as Schema;
    const name = typeof $ref === 'string' ? $ref.slice(SCHEMA_PATH.length) : '';
    if (this.components.has(name) && !found.has(name)) this.usedBy(this.components.get(name), found.add(name));
    for (const member of Object.values(value)) this.usedBy(member, found);
    return found;
  }

  private write(shape: ObjectShape, fields: readonly Field[], tag?: { name: string; value: string }): Schema {
    const properties = Object.fromEntries(fields.map((field) => [field.name, this.ofField(field)]));
    const required = new Set(fields.filter(isAlwaysRequired).map(({ name }) => name));
    if (tag) {
      properties[tag.name] = { type: 'string', enum: [tag.value] };
      required.add(tag.name);
    }
    return {
      type: 'object',
      ...(shape.description && { description: shape.description }),
      properties,
      ...(required.size > 0 && { required: [...required] }),
      ...(this.settings.unknownKeys === 'refuse' && { additionalProperties: false }),
    };
  }

  private union({ discriminator, members }: UnionShape): Schema {
    const oneOf = members.map(({ tag, shape }) =>
      this.object(shape, shape.fields, { name: discriminator, value: tag }),
    );
    const mapping = Object.fromEntries(members.map(({ tag }, index) => [tag, oneOf[index].$ref]));
    return { type: 'object', oneOf, discriminator: { propertyName: discriminator, mapping } };
  }

  private freeName(wanted: string): string {
    const base = wanted.replace(/[^\w.-]/g, '_') || 'Anonymous';
    let name = base;
    for (let count = 2; this.components.has(name) || this.taken.has(name); count++) name = `${base}${count}`;
    return name;
  }
}

const isConditional = ({ conditions }: Field): boolean => conditions.some((condition) => !holdsForAnyValue(condition));

/** `@ValidateIf((_, value) => value !== undefined)`, as PartialType adds, holds for all that a schema describes. */
const holdsForAnyValue = (condition: Field['conditions'][number]): boolean =>
  /^\(\w+, ?(\w+)\) ?=> ?\1 ?!==? ?(undefined|void 0|null)$/.test(String(condition));

const plain = (value: unknown): unknown =>
  value instanceof Set ? [...value] : value instanceof Map ? Object.fromEntries(value) : value;
