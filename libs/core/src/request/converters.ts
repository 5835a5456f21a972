import type { Field, ListShape, MapShape, ObjectShape, Shape, UnionMember, UnionShape } from '../model/shape.js';
import { isScalar } from '../model/shape.js';
import type { BindingRun, Complaint, Refused } from './binding-run.js';
import { mistyped, notNullable, unknownKey, unknownMember, untransformable } from './complaints.js';
import { type BindObject, objectBinder } from './object-binder.js';
import type { ConstraintLookup } from './rule-checks.js';
import { type Convert, type Mode, safeEntriesOf, scalarConverter } from './scalar-converters.js';
import { UNDECODABLE } from './text-pairs.js';

type Plain = Record<string, unknown>;

/** `owner` is the object that the value was sent in, which `@Transform` may look at. */
export type ConvertField = (raw: unknown, owner: object, run: BindingRun) => unknown;

export const isObject = (value: unknown): value is Plain =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Reads a member that was really sent, and never one that every object inherits. */
export const memberReader = (name: string): ((object: Plain) => unknown) =>
  name in Object.prototype
    ? (object) => (Object.hasOwn(object, name) ? object[name] : undefined)
    : (object) => object[name];

function refuseAt(step: string, complaint: Complaint, run: BindingRun): Refused {
  run.path.push(step);
  const refused = run.refuse(complaint);
  run.path.pop();
  return refused;
}

export function refuseUnknownKeys(keys: Iterable<string>, known: ReadonlySet<string>, run: BindingRun): void {
  for (const key of keys) if (!known.has(key) && !run.isFull) refuseAt(key, unknownKey(), run);
}

const itemConverter = ({ nullableItems }: ListShape | MapShape, convert: Convert): Convert =>
  nullableItems ? (raw, run) => (raw === null ? null : convert(raw, run)) : convert;

/** Builds, at boot, the functions that turn what was sent into typed values. One serves a whole app. */
export class Converters {
  private readonly binders = {
    json: new Map<ObjectShape | UnionMember, BindObject<Plain>>(),
    text: new Map<ObjectShape | UnionMember, BindObject<Plain>>(),
  };

  constructor(
    readonly constraintOf: ConstraintLookup,
    private readonly refusesUnknownKeys: boolean,
  ) {}

  /** `separator` splits the text of a list. */
  field(field: Field, mode: Mode, separator?: string | RegExp): ConvertField {
    const { shape, nullable, transformIn } = field;
    const convert = shape.kind === 'list' ? this.list(shape, field, mode, separator) : this.value(shape, field, mode);
    const isFreeText = shape.kind === 'string' && (shape.values?.includes('') ?? true);
    const emptyIsAbsent = mode === 'text' && !isFreeText;

    return (sent, owner, run) => {
      if (sent === undefined) return undefined;
      let raw: unknown = sent;
      if (transformIn && sent !== UNDECODABLE) {
        try {
          raw = transformIn(sent, owner);
        } catch {
          return run.refuse(untransformable(field));
        }
      }
      if (raw === undefined || (emptyIsAbsent && raw === '')) return undefined;
      if (raw === null) return nullable ? null : run.refuse(notNullable(field));
      return convert(raw, run);
    };
  }

  private value(shape: Shape, field: Field, mode: Mode): Convert {
    if (shape.kind === 'list') return this.list(shape, field, mode);
    if (isScalar(shape)) return scalarConverter(shape, field, mode);
    if (shape.kind !== 'map' && shape.kind !== 'object' && shape.kind !== 'union') {
      throw new TypeError(`${field.property}: a request cannot hold a value of the kind "${shape.kind}".`);
    }
    const bind =
      shape.kind === 'map'
        ? this.map(shape, field, mode)
        : shape.kind === 'union'
          ? this.union(shape, mode)
          : this.object(shape, shape, mode);
    return (raw, run) => (isObject(raw) ? bind(raw, run) : run.refuse(mistyped(field, shape)));
  }

  private list(shape: ListShape, field: Field, mode: Mode, separator?: string | RegExp): Convert {
    const convertItem = itemConverter(shape, this.value(shape.item, field, mode));
    const split = (text: unknown): unknown => (separator && typeof text === 'string' ? text.split(separator) : text);
    return (raw, run) => {
      const sent = raw instanceof Set ? [...raw] : raw;
      const items = mode === 'text' && !isObject(sent) ? [sent].flat().flatMap(split) : sent;
      if (!Array.isArray(items)) return run.refuse(mistyped(field, shape));
      const list: unknown[] = [];
      for (let index = 0; index < items.length && !run.isFull; index++) {
        run.path.push(index);
        list.push(convertItem(items[index], run));
        run.path.pop();
      }
      return shape.asSet ? new Set(list) : list;
    };
  }

  private map(shape: MapShape, field: Field, mode: Mode): BindObject<Plain> {
    // In free-form text a repeated key is a list, not a mistake.
    const convertItem = itemConverter(shape, this.value(shape.item, field, shape.item.kind === 'any' ? 'json' : mode));
    return (raw, run) => {
      const entries = (raw instanceof Map ? [...raw] : safeEntriesOf(raw)).map(([key, member]): [string, unknown] => {
        run.path.push(key);
        const value = run.isFull ? undefined : convertItem(member, run);
        run.path.pop();
        return [key, value];
      });
      return shape.asMap ? new Map(entries) : Object.fromEntries(entries);
    };
  }

  private union({ discriminator, keepsDiscriminator, members }: UnionShape, mode: Mode): BindObject<Plain> {
    const binders = new Map(members.map((it) => [it.tag as unknown, this.object(it, it.shape, mode, discriminator)]));
    const unknown = unknownMember(discriminator, [...binders.keys()] as string[]);
    const tagOf = memberReader(discriminator);
    return (raw, run) => {
      const tag = tagOf(raw);
      const instance = binders.get(tag)?.(raw, run) as Plain | undefined;
      if (!instance) return refuseAt(discriminator, unknown, run);
      if (keepsDiscriminator && instance[discriminator] === undefined) instance[discriminator] = tag;
      return instance;
    };
  }

  private object(key: ObjectShape | UnionMember, shape: ObjectShape, mode: Mode, extraKey?: string): BindObject<Plain> {
    const known = this.binders[mode].get(key);
    if (known) return known;
    const names = new Set([...shape.fields.map(({ name }) => name), ...(extraKey ? [extraKey] : [])]);
    const refuses = this.refusesUnknownKeys;
    const binder: BindObject<Plain> = (raw, run) => {
      const instance = bind(raw, run);
      if (refuses && run.source !== 'claim') refuseUnknownKeys(Object.keys(raw), names, run);
      return instance;
    };
    // Known before its fields are built, so that a class can hold itself.
    this.binders[mode].set(key, binder);
    // A field with a source of its own is never set by the object around it.
    const slots = shape.fields
      .filter(({ bound, from }) => bound && (!from || from.source === 'body'))
      .map((field) => {
        const read = memberReader(field.name);
        const convert = this.field(field, mode);
        return { field, step: field.name, take: (raw: Plain, run: BindingRun) => convert(read(raw), raw, run) };
      });
    const bind = objectBinder(shape, slots, this.constraintOf);
    return binder;
  }
}
