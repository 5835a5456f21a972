import { types } from 'node:util';
import { objectsIn, type Operation, type Shape } from '../../core/src/index.js';
import { plainUser } from './plain-user.js';

/** JSON. Whatever is not text, a finite number, a boolean or null is a pair of a tag and its content. */
export type Encoded = string | number | boolean | null | [tag: string, content?: unknown];

type Plain = Record<string, unknown>;
type ObjectShape = Operation['shape'];
type Entries = [string, Encoded][];

/** How instances of one class travel. */
interface Kind {
  readonly tag: string;
  encode(instance: Plain): unknown;
  decode(content: never): unknown;
}

/**
 * Carries a bound command to a worker. The command travels, not the request: a default such as a new id
 * is then the same in every attempt, and no rule is asked again once its answer may have changed.
 */
export class CommandCodec {
  private readonly byPrototype = new Map<unknown, Kind>();
  private readonly byTag = new Map<string, Kind>();
  private readonly userProperties: ReadonlySet<string>;

  constructor(private readonly operation: Pick<Operation, 'shape' | 'inputs'>) {
    const users = operation.inputs.filter(({ source }) => source === 'user');
    this.userProperties = new Set(users.map(({ field }) => field.property));
    for (const shape of objectsIn(operation.shape)) {
      // The job's name says which command it is, so that class may be renamed.
      this.register(shape.type, shape === operation.shape ? 'command' : `class ${shape.name}`, {
        encode: (instance) => this.stateOf(instance, shape),
        decode: (entries: Entries) => rebuild(shape, this.decodeEntries(entries)),
      });
      for (const { type, parse, serialize } of shape.fields.flatMap((field) => valueObjectsIn(field.shape))) {
        this.register(type, `value ${type.name}`, {
          encode: (instance) => this.encode(serialize(instance)),
          decode: (content: Encoded) => parse(this.decode(content)),
        });
      }
    }
  }

  encode(value: unknown): Encoded {
    if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
    if (typeof value === 'number') return Number.isFinite(value) ? value : ['number', String(value)];
    if (typeof value === 'bigint') return ['bigint', String(value)];
    if (value === undefined) return ['undefined'];
    const inner = (member: unknown): Encoded => this.encode(member);
    const prototype: object | null = Object.getPrototypeOf(value);
    const kind = this.kindOf(prototype);
    if (kind) return [kind.tag, kind.encode(value as Plain)];
    if (Array.isArray(value)) return ['list', value.map(inner)];
    if (types.isDate(value)) return ['date', value.toISOString()];
    if (types.isSet(value)) return ['set', [...value].map(inner)];
    if (types.isMap(value)) return ['map', [...value].map(inner)];
    if (Buffer.isBuffer(value)) return ['bytes', value.toString('base64')];
    if (!prototype || !Object.getPrototypeOf(prototype)) {
      return ['object', dataOf(value).map(([key, member]) => [key, inner(member)])];
    }
    const { name } = prototype.constructor;
    throw new TypeError(
      `${this.operation.shape.type.name} holds a ${name}, which a worker could not rebuild. Make it a @ValueObject.`,
    );
  }

  decode(encoded: Encoded): unknown {
    if (!Array.isArray(encoded)) return encoded;
    const [tag, content] = encoded as [string, never];
    const items = (): unknown[] => (content as Encoded[]).map((item) => this.decode(item));
    switch (tag) {
      case 'undefined':
        return undefined;
      case 'number':
        return Number(content);
      case 'bigint':
        return BigInt(content);
      case 'date':
        return new Date(content);
      case 'bytes':
        return Buffer.from(content, 'base64');
      case 'list':
        return items();
      case 'set':
        return new Set(items());
      case 'map':
        return new Map(items() as [unknown, unknown][]);
      case 'object':
        return this.decodeEntries(content);
    }
    const kind = this.byTag.get(tag);
    if (kind) return kind.decode(content);
    throw new TypeError(
      `The job holds the ${tag}, which ${this.operation.shape.type.name} does not have in this process.`,
    );
  }

  /** A value object's `parse` may choose a subclass, and will choose it again. */
  private kindOf(prototype: object | null): Kind | undefined {
    const own = this.byPrototype.get(prototype);
    if (own || !prototype) return own;
    const inherited = this.kindOf(Object.getPrototypeOf(prototype));
    return inherited?.tag.startsWith('value ') ? inherited : undefined;
  }

  private register(type: { prototype: unknown }, name: string, coding: Omit<Kind, 'tag'>): void {
    if (this.byPrototype.has(type.prototype)) return;
    let tag = name;
    for (let count = 2; this.byTag.has(tag); count++) tag = `${name} ${count}`;
    this.byTag.set(tag, { tag, ...coding });
    this.byPrototype.set(type.prototype, { tag, ...coding });
  }

  /** Its own properties, and the fields that it keeps behind accessors. */
  private stateOf(instance: Plain, shape: ObjectShape): Entries {
    const fields = shape.fields.filter(({ property }) => property in instance);
    const state = new Map([
      ...dataOf(instance),
      ...fields.map(({ property }) => [property, instance[property]] as const),
    ]);
    const isUser = (key: string): boolean => shape === this.operation.shape && this.userProperties.has(key);
    return [...state].map(([key, value]) => [key, this.encode(isUser(key) ? plainUser(value) : value)]);
  }

  private decodeEntries(entries: Entries): Plain {
    return Object.fromEntries(entries.map(([key, member]) => [key, this.decode(member)]));
  }
}

const dataOf = (object: object): [string, unknown][] =>
  Object.entries(object).filter(([, value]) => typeof value !== 'function');

function valueObjectsIn(shape: Shape): NonNullable<Extract<Shape, { valueObject?: unknown }>['valueObject']>[] {
  if (shape.kind === 'list' || shape.kind === 'map') return valueObjectsIn(shape.item);
  if (shape.kind === 'anyOf') return shape.members.flatMap(valueObjectsIn);
  return 'valueObject' in shape && shape.valueObject ? [shape.valueObject] : [];
}

/** The constructor runs for the sake of private members. The state that was sent then replaces what it made. */
function rebuild({ type, parameters }: ObjectShape, state: Plain): object {
  let instance: object | undefined;
  try {
    instance = Reflect.construct(
      type,
      parameters === 'object' ? [{ ...state }] : parameters.map((name) => name && state[name]),
    );
  } catch {
    // A constructor that converts its arguments need not accept its own results.
  }
  const isFrozen = instance !== undefined && !Object.isExtensible(instance);
  const target: object = instance && !isFrozen ? instance : Object.create(type.prototype);
  for (const [key, value] of Object.entries(state)) Reflect.set(target, key, value);
  return isFrozen ? Object.freeze(target) : target;
}
