import type { Class } from './class.js';

/** A class, `String`, `Number`, `Boolean`, `Date`, `BigInt`, or a list of one of those. */
export type TypeName = Class<unknown> | readonly [TypeName];

type Literal = string | number | boolean;

type ValueOf<T> = T extends Literal
  ? T
  : T extends readonly [infer Item]
    ? readonly ValueOf<Item>[]
    : T extends StringConstructor | NumberConstructor | BooleanConstructor | BigIntConstructor
      ? ReturnType<T>
      : T extends { prototype: infer Instance }
        ? Instance
        : never;

/** Stands wherever a class does: in `@Type(() => …)`, `@ApiProperty({ type })` and `returns`. */
export type CompositeType<T> = (new () => object) & { prototype: T };

export type Composition =
  | { readonly kind: 'anyOf'; readonly members: readonly (TypeName | Literal)[] }
  | { readonly kind: 'map'; readonly item: TypeName };

const compositions = new WeakMap<object, Composition>();

export const compositionOf = (type: unknown): Composition | undefined => compositions.get(type as object);

function compose<T>(composition: Composition): CompositeType<T> {
  class Composite {}
  compositions.set(Composite, composition);
  return Composite as CompositeType<T>;
}

/**
 * A union without a discriminator. Its members are types or literal values.
 *
 * @example
 * \@Type(() => unionOf(Card, Transfer)) payment!: Card | Transfer;
 * \@Type(() => unionOf(Number, 'all')) limit!: number | 'all';
 */
export const unionOf = <const M extends readonly (TypeName | Literal)[]>(
  ...members: M
): CompositeType<ValueOf<M[number]>> => compose({ kind: 'anyOf', members });

/**
 * An object with any keys, whose values are all of one type.
 *
 * @example
 * \@Type(() => mapOf(Number)) hoursByDay!: Record<string, number>;
 */
export const mapOf = <const T extends TypeName>(item: T): CompositeType<Record<string, ValueOf<T>>> =>
  compose({ kind: 'map', item });
