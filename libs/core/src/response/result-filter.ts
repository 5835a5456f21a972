import { isObject } from '../../../support/src/index.js';
import { type Class, lineageOf } from '../declare/class.js';
import { couldBe, structuredMemberOf } from '../model/member-choice.js';
import {
  type AnyOfShape,
  type Field,
  isScalar,
  type ObjectShape,
  type Shape,
  type UnionShape,
} from '../model/shape.js';
import { schemaFilterOf } from './schema-filter.js';

/** Copies from a result the fields that its shape declares, and no others. */
export type ResultFilter = (value: unknown) => unknown;

type Plain = Record<string, unknown>;
type Misfit = (expected: string) => never;

const objectFilters = new WeakMap<ObjectShape, ResultFilter>();

/**
 * `where` names the place in the error for a result that does not fit. Sending it anyway could leak it.
 * `free` is the filter for what a free-form field holds.
 */
export function resultFilterOf(shape: Shape, where: string, free: ResultFilter): ResultFilter {
  const misfit = (expected: string): never => {
    throw new TypeError(`${where} is declared as ${expected}, but the handler gave something else.`);
  };
  const present = presentValueFilter(shape, where, free, misfit);
  return (value) => (value === undefined || value === null ? value : present(value));
}

function presentValueFilter(shape: Shape, where: string, free: ResultFilter, misfit: Misfit): ResultFilter {
  switch (shape.kind) {
    case 'any':
      return free;
    case 'list': {
      const item = resultFilterOf(shape.item, `An item of ${where}`, free);
      return (value) =>
        Array.isArray(value) ? value.map(item) : isIterable(value) ? Array.from(value, item) : misfit('a list');
    }
    case 'map': {
      const item = resultFilterOf(shape.item, `A value of ${where}`, free);
      return (value) => {
        const entries = value instanceof Map ? [...value] : isObject(value) ? Object.entries(value) : misfit('a map');
        return Object.fromEntries(entries.map(([key, member]) => [key, item(member)]));
      };
    }
    case 'object':
    case 'union': {
      const filter = shape.kind === 'object' ? objectFilter(shape, free) : unionFilter(shape, free, misfit);
      return (value) => (isObject(value) ? filter(value) : misfit('an object'));
    }
    case 'anyOf':
      return anyOfFilter(shape, where, free, misfit);
    case 'schema':
      return schemaFilterOf(shape);
    case 'file':
      return () => misfit('an upload, which no reply can hold,');
    default:
      return (given) => {
        const value =
          shape.valueObject && given instanceof shape.valueObject.type ? shape.valueObject.serialize(given) : given;
        if (typeof value === 'bigint') return String(value);
        if (typeof value !== 'object' || value instanceof Date) return value;
        // Ids and decimals are often objects that write themselves as a scalar.
        const written: unknown = (value as { toJSON?(): unknown }).toJSON?.();
        return written === undefined || isObjectLike(written) ? misfit(`a single ${shape.kind}`) : written;
      };
  }
}

function objectFilter(shape: ObjectShape, free: ResultFilter): ResultFilter {
  const known = objectFilters.get(shape);
  if (known) return known;
  const filter: ResultFilter = (value) => {
    const copy: Plain = {};
    for (const { property, name, filter, compute, isSingle } of fields) {
      let member = compute ? compute(value as Plain) : (value as Plain)[property];
      // Most members are text or numbers, which their filter would only hand back.
      if (!compute && !(isSingle && isJsonScalar(member))) member = filter(member);
      if (member !== undefined) copy[name] = member;
    }
    return copy;
  };
  objectFilters.set(shape, filter);
  const fields = shape.fields
    .filter(({ sent }) => sent)
    .map((field) => {
      const { property, name } = field;
      const filter = resultFilterOf(field.shape, `${shape.type.name}.${property}`, free);
      const compute = computationOf(field, shape.type, filter);
      return { property, name, filter, compute, isSingle: isScalar(field.shape) };
    });
  return filter;
}

/** For a field that is more than a stored value: a getter, a method, or one with `@Transform`. */
function computationOf(field: Field, type: Class, filter: ResultFilter): ((owner: Plain) => unknown) | undefined {
  const { property, transformOut } = field;
  const { get, value: method } =
    lineageOf(type)
      .map(({ prototype }) => Object.getOwnPropertyDescriptor(prototype, property))
      .find(Boolean) ?? {};
  const derive: ((this: Plain) => unknown) | undefined = typeof method === 'function' ? method : get;
  if (!derive && !transformOut) return undefined;
  return (owner) => {
    // A row or an entity is no instance of the result's class, so that class lends it the getter.
    const stored = derive && !(property in owner) ? derive.call(owner) : owner[property];
    const own: unknown = typeof stored === 'function' ? stored.call(owner) : stored;
    if (!transformOut) return filter(own);
    const transformed = transformOut(own, owner);
    // A transform may reduce an object to its id or name. Single values have no fields to leak.
    return !isScalar(field.shape) && ![transformed].flat().some(isObjectLike) ? transformed : filter(transformed);
  };
}

function unionFilter({ discriminator, members }: UnionShape, free: ResultFilter, misfit: Misfit): ResultFilter {
  const choices = members.map(({ tag, shape }) => ({ tag, type: shape.type, filter: objectFilter(shape, free) }));
  return (value) => {
    const { tag, filter } =
      choices.find(({ tag }) => (value as Plain)[discriminator] === tag) ??
      choices.find(({ type }) => (value as Plain).constructor === type) ??
      choices.find(({ type }) => value instanceof type) ??
      misfit(`one of ${members.map(({ tag }) => tag).join(', ')}`);
    return { ...(filter(value) as Plain), [discriminator]: tag };
  };
}

function anyOfFilter({ members }: AnyOfShape, where: string, free: ResultFilter, misfit: Misfit): ResultFilter {
  const filters = members.map((member) => resultFilterOf(member, where, free));
  return (value) => {
    const single = members.findIndex((member) => isScalar(member) && couldBe(member, value, 'result'));
    const filter = filters[single >= 0 ? single : structuredMemberOf(members, value, 'result')];
    return filter ? filter(value) : misfit('a union');
  };
}

const isJsonScalar = (value: unknown): boolean =>
  typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean';
const isObjectLike = (value: unknown): value is object => typeof value === 'object' && value !== null;
const isIterable = (value: unknown): value is Iterable<unknown> => isObjectLike(value) && Symbol.iterator in value;
