import type { Operation, Shape } from '../../../core/src/index.js';
import { isObject } from '../../../support/src/index.js';

type ObjectShape = Operation['shape'];
type Plain = Record<string, unknown>;
/** Which of a field's two names a value uses: the one in the class, or the one on the wire. */
type Naming = 'property' | 'name';

const ANY: Shape = { kind: 'any' };

/** A value as JSON has it. One that does not fit its shape passes as it is, for the app to refuse. */
export function toWire(declared: Shape, value: unknown): unknown {
  const shape = memberOf(declared, value, 'property');
  const item = 'item' in shape ? shape.item : ANY;
  if ('valueObject' in shape && shape.valueObject && value instanceof shape.valueObject.type) {
    return shape.valueObject.serialize(value);
  }
  if (typeof value === 'bigint') return String(value);
  if (Array.isArray(value) || value instanceof Set) return [...value].map((member) => toWire(item, member));
  if (!isObject(value)) return value;
  if (shape.kind !== 'object' && typeof value.toJSON === 'function') return value.toJSON();

  const entries = (value instanceof Map ? [...value] : Object.entries(value)).map(([key, member]) => {
    const field = shape.kind === 'object' ? shape.fields.find(({ property }) => property === key) : undefined;
    return [field?.name ?? key, toWire(field?.shape ?? item, member)];
  });
  const tag = declared.kind === 'union' && declared.members.find((member) => member.shape === shape)?.tag;
  return Object.fromEntries(tag ? [[declared.discriminator, tag], ...entries] : entries);
}

/** A reply's JSON with the names and the types that the result's class declares. Objects stay plain. */
export function fromWire(declared: Shape, value: unknown): unknown {
  if (value === null || value === undefined) return value;
  const shape = memberOf(declared, value, 'name');
  if ('valueObject' in shape && shape.valueObject) return shape.valueObject.parse(value);
  if (shape.kind === 'date') return new Date(value as string);
  if (shape.kind === 'bigint') return BigInt(value as string);
  if (shape.kind === 'list' && Array.isArray(value)) {
    const items = value.map((item) => fromWire(shape.item, item));
    return shape.asSet ? new Set(items) : items;
  }
  if (!isObject(value) || (shape.kind !== 'map' && shape.kind !== 'object')) return value;

  const entries = Object.entries(value).map(([key, member]): [string, unknown] => {
    if (shape.kind === 'map') return [key, fromWire(shape.item, member)];
    const field = shape.fields.find(({ name }) => name === key);
    // Nothing tells how to undo a @Transform.
    return [field?.property ?? key, field && !field.transformOut ? fromWire(field.shape, member) : member];
  });
  return shape.kind === 'map' && shape.asMap ? new Map(entries) : Object.fromEntries(entries);
}

/** The member of a union that a value is, or any other shape itself. */
function memberOf(shape: Shape, value: unknown, naming: Naming): Shape {
  if (shape.kind === 'union') {
    const isIt = ({ tag, shape: { type } }: (typeof shape.members)[number]): boolean =>
      isObject(value) && (value[shape.discriminator] === tag || value.constructor === type);
    return shape.members.find(isIt)?.shape ?? ANY;
  }
  if (shape.kind !== 'anyOf') return shape;
  const find = (test: (member: Shape) => boolean): Shape | undefined => shape.members.find(test);
  if (Array.isArray(value) || value instanceof Set) return find(({ kind }) => kind === 'list') ?? ANY;
  if (!isObject(value)) return find(({ kind }) => kind === typeof value) ?? find((it) => readsText(it, value)) ?? ANY;
  return (
    find((it) => 'valueObject' in it && it.valueObject?.type === value.constructor) ??
    find((it) => it.kind === 'object' && holds(it, value, naming)) ??
    find(({ kind }) => kind === 'map') ??
    ANY
  );
}

const readsText = ({ kind }: Shape, value: unknown): boolean =>
  typeof value === 'string' && (kind === 'bigint' ? /^-?\d+$/.test(value) : kind === 'date');

/** Whether each key is a field, and no constant says otherwise, as `ok: true` would of `{ ok: false }`. */
const holds = ({ fields }: ObjectShape, value: Plain, naming: Naming): boolean =>
  Object.entries(value).every(([key, member]) => {
    const shape = fields.find((field) => field[naming] === key)?.shape;
    const values: readonly unknown[] | undefined = shape && 'values' in shape ? shape.values : undefined;
    return shape !== undefined && (!values || member === null || values.includes(member));
  });
