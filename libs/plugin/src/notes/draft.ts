import type ts from 'typescript';
import type { NotedField, NotedObject, NotedResult, NotedType } from '../../../support/src/index.js';
import { type Mistake, placeOf } from './mistake.js';

// Notes as the plugin holds them: objects point straight at each other, and remember their source.

export type DraftType = NotedType<DraftObject>;
export type DraftResult = NotedResult<DraftObject>;

export const isType = (result: DraftResult | undefined): result is DraftType =>
  result !== undefined && result.kind !== 'void' && result.kind !== 'file';

export interface DraftObject extends NotedObject<DraftObject> {
  readonly fields: DraftField[];
  /** Classes that its decorators name. They get notes too. */
  readonly mentions: DraftObject[];
  /** What is inexpressible in it is left to boot, which may know it as a value object. */
  readonly lenient: boolean;
}

export interface DraftField extends NotedField<DraftObject> {
  readonly lenient: boolean;
}

/** Where a type is used. */
export interface Use {
  readonly node: ts.Node;
  /** As in `BookRoom.guests`. */
  readonly label: string;
  /** The name for a type that has none. */
  readonly name: string;
}

const mistakes = new WeakMap<object, Mistake>();

export function inexpressible({ node, label }: Use, reason: string): DraftType {
  const type: DraftType = { kind: 'inexpressible', reason, place: placeOf(node) };
  mistakes.set(type, { node, message: `${label}: ${reason}` });
  return type;
}

export const mistakeOf = (type: DraftType): Mistake | undefined => mistakes.get(type);

/** The type and all that is nested in it, down to objects but not into them. */
export function partsOf(type: DraftType): DraftType[] {
  if ('item' in type) return [type, ...partsOf(type.item)];
  return type.kind === 'union' ? [type, ...type.members.flatMap(partsOf)] : [type];
}

export const objectsIn = (type: DraftType): DraftObject[] =>
  partsOf(type).flatMap((part) => (part.kind === 'object' ? [part.object] : []));
