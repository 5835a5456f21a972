import type { Class } from '../declare/class.js';
import type { Composition } from '../declare/composite-types.js';
import { FieldMistake } from './mistakes.js';
import type { Shape } from './shape.js';

type ShapeOf = (type: unknown) => Shape | undefined;

const isLiteral = (member: unknown): boolean => ['string', 'number', 'boolean'].includes(typeof member);

/** The shape of `unionOf(…)` or `mapOf(…)`. */
export function shapeOfComposition(composition: Composition, shapeOf: ShapeOf): Shape {
  const known = (type: unknown): Shape => {
    const shape = type === Object ? ({ kind: 'map', item: { kind: 'any' } } as const) : shapeOf(type);
    if (shape) return shape;
    const name = (type as Class | undefined)?.name ?? 'one of its types';
    throw new FieldMistake(`${name} says nothing about a value. Give a class that is defined by now, or [class].`);
  };
  if (composition.kind === 'map') return { kind: 'map', item: known(composition.item) };

  const literals = composition.members.filter(isLiteral);
  const enums = (['string', 'number', 'boolean'] as const)
    .map((kind) => ({ kind, values: literals.filter((value) => typeof value === kind) }))
    .filter(({ values }) => values.length > 0);
  return anyOf([...enums, ...composition.members.filter((member) => !isLiteral(member)).map(known)]);
}

/** A union of the shapes, with inner unions spread out. */
export function anyOf(shapes: readonly Shape[]): Shape {
  if (shapes.length === 0) throw new FieldMistake('its union has no members. List them in unionOf().');
  if (shapes.length === 1 && shapes[0].kind === 'any') return shapes[0];
  return { kind: 'anyOf', members: shapes.flatMap((shape) => (shape.kind === 'anyOf' ? shape.members : [shape])) };
}
