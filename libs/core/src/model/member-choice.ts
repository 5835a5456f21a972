import { type Field, isAlwaysRequired, isScalar, type Shape } from './shape.js';

/** `json` is a parsed body, `text` a query or a form, `result` what a handler gave. */
export type Medium = 'json' | 'text' | 'result';

type Plain = Record<string, unknown>;

const isObject = (value: unknown): value is Plain =>
  typeof value === 'object' &&
  value !== null &&
  !Array.isArray(value) &&
  !(value instanceof Date || value instanceof Set);

/**
 * Finds the member of a union that an object or a list is meant as, or -1. It looks one level deep and never tries a
 * member out, so that a deeply nested union costs no more than its size.
 */
export function structuredMemberOf(members: readonly Shape[], value: unknown, medium: Medium): number {
  const scores = members.map((member) => scoreOf(member, value, medium));
  const best = Math.max(...scores);
  return best === -Infinity ? -1 : scores.indexOf(best);
}

/** The member of a union that a value in the program, such as a default or a bound field, belongs to. */
export const memberOfValue = (members: readonly Shape[], value: unknown): Shape | undefined =>
  members.find((member) => isScalar(member) && couldBe(member, value, 'result')) ??
  members[structuredMemberOf(members, value, 'result')];

// A missing or contradicted field outweighs any number of matching ones.
const MISFIT = 1_000_000;

function scoreOf(shape: Shape, value: unknown, medium: Medium): number {
  switch (shape.kind) {
    case 'list': {
      if (!Array.isArray(value) && !(value instanceof Set)) return -Infinity;
      const [first] = value;
      return first === undefined ? 0 : Math.max(scoreOf(shape.item, first, medium), -MISFIT * MISFIT);
    }
    case 'anyOf':
      return Math.max(...shape.members.map((member) => scoreOf(member, value, medium)));
    case 'object':
      if (!isObject(value)) return -Infinity;
      if (medium === 'result' && value instanceof shape.type)
        return value.constructor === shape.type ? 2 * MISFIT : MISFIT;
      return shape.fields.reduce((sum, field) => sum + fieldScoreOf(field, value, medium), 0);
    case 'map':
    case 'union':
      // Above a class of which no field is there, below one that fits.
      return isObject(value) ? 0.5 : -Infinity;
    default:
      return couldBe(shape, value, medium) ? 0 : -Infinity;
  }
}

function fieldScoreOf(field: Field, owner: Plain, medium: Medium): number {
  const isResult = medium === 'result';
  if (!(isResult ? field.sent : field.bound)) return 0;
  const value = isResult ? owner[field.property] : Object.hasOwn(owner, field.name) ? owner[field.name] : undefined;
  if (value === undefined) return isAlwaysRequired(field) ? -MISFIT : 0;
  if (value === null) return field.nullable ? 1 : 0;
  if (isResult ? field.transformOut : field.transformIn) return 1;

  const equals = field.rules.find(({ name, each }) => name === 'equals' && !each)?.constraints;
  const allowed = equals?.slice(0, 1) ?? (isScalar(field.shape) ? field.shape.values : undefined);
  // A wrong constant says more about the client's intent than a missing field does.
  if (allowed && typeof value !== 'object' && !allowed.some((it) => String(it) === String(value))) return -100 * MISFIT;
  return couldBe(field.shape, value, medium) ? 1 : -MISFIT;
}

/** Whether the value is of the shape's sort, whatever it holds. */
export function couldBe(shape: Shape, value: unknown, medium: Medium): boolean {
  switch (shape.kind) {
    case 'any':
    case 'schema':
    case 'file':
      return true;
    case 'anyOf':
      return shape.members.some((member) => couldBe(member, value, medium));
    case 'list':
      return Array.isArray(value) || value instanceof Set || medium === 'text';
    case 'map':
    case 'object':
    case 'union':
      return isObject(value);
    default:
      if (medium === 'text') return typeof value !== 'object';
      if (shape.valueObject && value instanceof shape.valueObject.type) return true;
      if (shape.kind === 'date') return value instanceof Date || typeof value === 'string';
      if (shape.kind === 'bigint') return ['bigint', 'string', 'number'].includes(typeof value);
      return typeof value === (shape.kind === 'integer' ? 'number' : shape.kind);
  }
}
