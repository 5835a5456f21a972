import { isObject } from '../../../support/src/index.js';
import { Upload } from '../declare/upload.js';
import { isFlat } from '../model/inputs.js';
import { JsonSchemaGuide } from '../model/json-schema-guide.js';
import type { Field, ListShape, MapShape, ObjectShape, Shape, UnionMember, UnionShape } from '../model/shape.js';
import { fileShapeOf, holdsValueObject, isScalar } from '../model/shape.js';
import { anyOfConverter } from './any-of-converter.js';
import type { BindingRun, Complaint, Refused } from './binding-run.js';
import { mistyped, notNullable, repeated, unknownKey, unknownMember, untransformable } from './complaints.js';
import type { BindObject } from './binding-steps.js';
import { objectBinder } from './object-binder.js';
import type { ConstraintLookup } from './rule-checks.js';
import { type Convert, type Mode, safeEntriesOf, scalarConverter } from './scalar-converters.js';
import { schemaConverter } from './schema-converter.js';
import { embeddedJsonIn, itemsIn, type Separator } from './sent-values.js';
import { UNDECODABLE } from './text-pairs.js';
import { valueObjectConverter } from './value-object-converter.js';

type Plain = Record<string, unknown>;

/** `owner` is the object that the value was sent in, which `@Transform` may look at. */
export type ConvertField = (raw: unknown, owner: object, run: BindingRun) => unknown;

/** Reads a member that was really sent, and never one that every object inherits. */
export const memberReader = (name: string): ((object: Plain) => unknown) =>
  name in Object.prototype
    ? (object) => (Object.hasOwn(object, name) ? object[name] : undefined)
    : (object) => object[name];

function takesEmptyText(shape: Shape): boolean {
  if (shape.kind === 'anyOf') return shape.members.some(takesEmptyText);
  if (shape.kind === 'schema') return new JsonSchemaGuide(shape.input).types.has('string');
  return shape.kind === 'string' && (shape.values?.includes('') ?? true);
}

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
  field(field: Field, mode: Mode, separator?: Separator): ConvertField {
    const { shape, nullable, transformIn } = field;
    const convert = this.value(shape, field, mode, separator);
    const emptyIsAbsent = mode === 'text' && !takesEmptyText(shape);
    const isSingleText = mode === 'text' && isScalar(shape);
    const whenAbsent = this.whenAbsent(field, convert);

    return (sent, owner, run) => {
      if (sent === undefined) return whenAbsent(undefined, run);
      let raw: unknown = sent;
      if (transformIn && sent !== UNDECODABLE) {
        if (isSingleText && Array.isArray(sent) && sent.length > 1) return run.refuse(repeated(field));
        const isBlank = emptyIsAbsent && sent === '';
        try {
          raw = transformIn(sent, owner);
        } catch {
          if (!isBlank) return run.refuse(untransformable(field));
        }
        // `Number('')` is 0. Only a bare flag and null are ever meant by empty text.
        if (isBlank && raw !== true && !(raw === null && nullable)) raw = undefined;
      }
      if (raw === undefined || (emptyIsAbsent && raw === '')) return whenAbsent(undefined, run);
      if (raw === null) return nullable ? null : run.refuse(notNullable(field));
      return convert(raw, run);
    };
  }

  private whenAbsent(field: Field, convert: Convert): Convert {
    const { shape, default: fallback } = field;
    // A schema may have a default of its own.
    if (shape.kind === 'schema' && shape.optional && !fallback) return convert;
    if (!fallback?.assign || fallback.value === null || !holdsValueObject(shape)) return () => undefined;
    // The `default` of @ApiProperty is written as on the wire.
    const fromJson = this.value(shape, field, 'json');
    return (_, run) => fromJson(fallback.value, run);
  }

  private value(shape: Shape, field: Field, mode: Mode, separator?: Separator): Convert {
    switch (shape.kind) {
      case 'list':
        return this.list(shape, field, mode, separator);
      case 'anyOf':
        return this.withJson(
          shape,
          field,
          mode,
          anyOfConverter(shape, field, mode, (member) => this.value(member, field, mode, separator)),
        );
      case 'schema':
        return schemaConverter(shape, field, mode, this.refusesUnknownKeys, separator);
      case 'file':
        return (raw, run) => (raw instanceof Upload || Buffer.isBuffer(raw) ? raw : run.refuse(mistyped(field, shape)));
      case 'map':
      case 'object':
      case 'union': {
        const bind = this.binderOf(shape, field, mode);
        const convert: Convert = (raw, run) => (isObject(raw) ? bind(raw, run) : run.refuse(mistyped(field, shape)));
        return this.withJson(shape, field, mode, convert);
      }
      default:
        return shape.valueObject
          ? valueObjectConverter(shape, shape.valueObject, field, mode, this.constraintOf)
          : scalarConverter(shape, field, mode);
    }
  }

  private binderOf(shape: MapShape | ObjectShape | UnionShape, field: Field, mode: Mode): BindObject<Plain> {
    if (shape.kind === 'map') return this.map(shape, field, mode);
    return shape.kind === 'union' ? this.union(shape, mode) : this.object(shape, shape, mode);
  }

  /** Lets a form give, as JSON text, a value that has objects in it. */
  private withJson(shape: Shape, field: Field, mode: Mode, fromText: Convert): Convert {
    if (mode === 'json' || isFlat(shape) || fileShapeOf(shape)) return fromText;
    const fromJson = this.value(shape, field, 'json');
    return (raw, run) => {
      const json = embeddedJsonIn(raw, shape.kind === 'list' ? '[' : '{', run);
      return json ? fromJson(json, run) : fromText(raw, run);
    };
  }

  private list(shape: ListShape, field: Field, mode: Mode, separator?: Separator): Convert {
    const convertItem = itemConverter(shape, this.value(shape.item, field, mode));
    return this.withJson(shape, field, mode, (raw, run) => {
      const sent = raw instanceof Set ? [...raw] : raw;
      const items = mode === 'text' ? itemsIn(sent, separator) : sent;
      if (!Array.isArray(items)) return run.refuse(mistyped(field, shape));
      const list: unknown[] = [];
      for (let index = 0; index < items.length && !run.isFull; index++) {
        run.path.push(index);
        list.push(convertItem(items[index], run));
        run.path.pop();
      }
      return shape.asSet ? new Set(list) : list;
    });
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
        const take = (raw: Plain, run: BindingRun): unknown => convert(read(raw), raw, run);
        return { field, step: field.name, isJsonMember: mode === 'json', take };
      });
    const bind = objectBinder(shape, slots, this.constraintOf);
    return binder;
  }
}
