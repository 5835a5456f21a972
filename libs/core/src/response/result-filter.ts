import { couldBe, structuredMemberOf } from '../model/member-choice.js';
import { type AnyOfShape, isScalar, type ObjectShape, type Shape, type UnionShape } from '../model/shape.js';
import { schemaFilterOf } from './schema-filter.js';

/** Copies from a result the fields that its shape declares, and no others. */
export type ResultFilter = (value: unknown) => unknown;

type Plain = Record<string, unknown>;

const objectFilters = new WeakMap<ObjectShape, ResultFilter>();

/** `where` names the place in the error for a result that does not fit. Sending it anyway could leak it. */
export function resultFilterOf(shape: Shape, where: string): ResultFilter {
  const misfit = (expected: string): never => {
    throw new TypeError(`${where} is declared as ${expected}, but the handler gave something else.`);
  };
  const present = presentValueFilter(shape, where, misfit);
  return (value) => (value === undefined || value === null ? value : present(value));
}

function presentValueFilter(shape: Shape, where: string, misfit: (expected: string) => never): ResultFilter {
  switch (shape.kind) {
    case 'any':
      return (value) => value;
    case 'list': {
      const item = resultFilterOf(shape.item, `An item of ${where}`);
      return (value) =>
        Array.isArray(value) ? value.map(item) : isIterable(value) ? Array.from(value, item) : misfit('a list');
    }
    case 'map': {
      const item = resultFilterOf(shape.item, `A value of ${where}`);
      return (value) => {
        const entries = value instanceof Map ? [...value] : isObject(value) ? Object.entries(value) : misfit('a map');
        return Object.fromEntries(entries.map(([key, member]) => [key, item(member)]));
      };
    }
    case 'object':
    case 'union': {
      const filter = shape.kind === 'object' ? objectFilter(shape) : unionFilter(shape, misfit);
      return (value) => (isObject(value) ? filter(value) : misfit('an object'));
    }
    case 'anyOf':
      return anyOfFilter(shape, where, misfit);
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

function objectFilter(shape: ObjectShape): ResultFilter {
  const known = objectFilters.get(shape);
  if (known) return known;
  const filter: ResultFilter = (value) => {
    const copy: Plain = {};
    for (const { property, name, transformOut, filter } of fields) {
      const own = (value as Plain)[property];
      const member = filter(transformOut ? transformOut(own, value as Plain) : own);
      if (member !== undefined) copy[name] = member;
    }
    return copy;
  };
  objectFilters.set(shape, filter);
  const fields = shape.fields
    .filter(({ sent }) => sent)
    .map((field) => ({ ...field, filter: resultFilterOf(field.shape, `${shape.type.name}.${field.property}`) }));
  return filter;
}

function unionFilter({ discriminator, members }: UnionShape, misfit: (expected: string) => never): ResultFilter {
  const choices = members.map(({ tag, shape }) => ({ tag, type: shape.type, filter: objectFilter(shape) }));
  return (value) => {
    const { tag, filter } =
      choices.find(({ tag }) => (value as Plain)[discriminator] === tag) ??
      choices.find(({ type }) => (value as Plain).constructor === type) ??
      choices.find(({ type }) => value instanceof type) ??
      misfit(`one of ${members.map(({ tag }) => tag).join(', ')}`);
    return { ...(filter(value) as Plain), [discriminator]: tag };
  };
}

function anyOfFilter({ members }: AnyOfShape, where: string, misfit: (expected: string) => never): ResultFilter {
  const filters = members.map((member) => resultFilterOf(member, where));
  return (value) => {
    const single = members.findIndex((member) => isScalar(member) && couldBe(member, value, 'result'));
    const filter = filters[single >= 0 ? single : structuredMemberOf(members, value, 'result')];
    return filter ? filter(value) : misfit('a union');
  };
}

const isObjectLike = (value: unknown): value is object => typeof value === 'object' && value !== null;
const isObject = (value: unknown): value is Plain => isObjectLike(value) && !Array.isArray(value);
const isIterable = (value: unknown): value is Iterable<unknown> => isObjectLike(value) && Symbol.iterator in value;
