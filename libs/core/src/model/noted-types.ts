import type { Comment, NotedField, NotedParameter, NotedType } from '../../../support/src/index.js';
import type { Class } from '../declare/class.js';
import { cursorPageOf, pageOf } from '../declare/pages.js';
import { anyOf } from './composite-shapes.js';
import { FieldMistake } from './mistakes.js';
import type { Shape } from './shape.js';

/** What the compiler plugin saw of a class, or of the type that a class stands in for. */
export interface ClassNotes {
  readonly comment?: Comment;
  readonly parameters?: readonly NotedParameter[];
  /** The class whose decorators apply. */
  readonly decorated?: Class;
  readonly fields: ReadonlyMap<string, FieldNotes>;
}

export type FieldNotes = Omit<NotedField<Class>, 'owner'> & Pick<ClassNotes, 'decorated'>;

export const classNotes = new WeakMap<Class, ClassNotes>();

const standIns = new WeakMap<object, NotedType<Class>>();

const BUILT_IN: Partial<Record<NotedType['kind'], unknown>> = {
  string: String,
  number: Number,
  boolean: Boolean,
  date: Date,
  bigint: BigInt,
};

/** The class that `design:type` would name for a type, or else one that only `shapeOfStandIn` can read. */
export function standInFor(type: NotedType<Class>): Class {
  if (type.kind === 'object') return type.object;
  if (type.kind === 'page') return pageOf(standInFor(type.item));
  if (type.kind === 'cursorPage') return cursorPageOf(standInFor(type.item));
  if (BUILT_IN[type.kind] && !('values' in type)) return BUILT_IN[type.kind] as Class;
  const standIn = named(class {}, nameOf(type));
  standIns.set(standIn, type);
  return standIn;
}

export const named = (type: Class, name: string): Class => Object.defineProperty(type, 'name', { value: name });

/** A page's schema is named after its item. */
function nameOf(type: NotedType<Class>): string {
  if (type.kind === 'object') return type.object.name;
  if (type.kind === 'union') return type.members.map(nameOf).join('Or');
  return ('item' in type ? nameOf(type.item) : '') + type.kind[0].toUpperCase() + type.kind.slice(1);
}

/** The shape of a stand-in, or nothing for any other class. */
export function shapeOfStandIn(standIn: unknown, shapeOf: (type: Class) => Shape | undefined): Shape | undefined {
  const type = standIns.get(standIn as object);
  if (!type) return undefined;
  const inner = (part: NotedType<Class>): Shape => shapeOf(standInFor(part))!;
  switch (type.kind) {
    case 'list':
    case 'set':
      return { kind: 'list', item: inner(type.item), nullableItems: type.item.nullable, asSet: type.kind === 'set' };
    case 'record':
    case 'map':
      return { kind: 'map', item: inner(type.item), nullableItems: type.item.nullable, asMap: type.kind === 'map' };
    case 'union':
      return unionOf(type.members.map(inner), type.discriminator);
    case 'inexpressible':
      throw new FieldMistake(type.place ? `${type.reason} (${type.place})` : type.reason);
    case 'object':
    case 'page':
    case 'cursorPage':
    case 'upload':
      return undefined; // None has a stand-in.
    default:
      // No rule reaches into a nested type, but a union holds its members to their values.
      return type.values ? anyOf([{ kind: type.kind, values: type.values }]) : { kind: type.kind };
  }
}

function unionOf(shapes: readonly Shape[], discriminator: string | undefined): Shape {
  const members = shapes.flatMap((shape) => {
    if (shape.kind !== 'object') return [];
    const isRenamed = shape.fields.some(({ property, name }) => property === discriminator && name !== property);
    const tag = classNotes.get(shape.type)?.fields.get(discriminator!)?.type;
    return !isRenamed && tag && 'values' in tag ? [{ tag: String(tag.values![0]), shape }] : [];
  });
  if (discriminator === undefined || members.length < shapes.length) return anyOf(shapes);
  return { kind: 'union', discriminator, keepsDiscriminator: true, members };
}
