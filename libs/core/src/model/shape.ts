import type { ValidationArguments, ValidatorConstraintInterface } from 'class-validator';
import type { Class } from '../declare/class.js';
import type { JsonSchema, SchemaResult } from '../declare/matches-schema.decorator.js';
import type { SourceDeclaration } from '../declare/source.decorators.js';

/** The type of a value on the wire. Shapes of recursive classes refer to themselves. */
export type Shape =
  ScalarShape | ListShape | MapShape | ObjectShape | UnionShape | AnyOfShape | SchemaShape | FileShape;

export interface ScalarShape {
  readonly kind: 'string' | 'number' | 'integer' | 'boolean' | 'date' | 'bigint' | 'any';
  /** An enum's members. A rule enforces them; here they guide the reading of text. */
  readonly values?: readonly unknown[];
  readonly valueObject?: ValueObjectFacts;
}

/** How a scalar on the wire becomes a `@ValueObject`, and back. */
export interface ValueObjectFacts {
  readonly type: Class;
  /** For the document. `rules` enforces them. */
  readonly keywords: JsonSchema;
  readonly rules: readonly Rule[];
  readonly message: string;
  parse(value: unknown): unknown;
  serialize(object: unknown): unknown;
}

export interface ListShape {
  readonly kind: 'list';
  readonly item: Shape;
  readonly asSet?: boolean;
  readonly nullableItems?: boolean;
}

export interface MapShape {
  readonly kind: 'map';
  readonly item: Shape;
  readonly asMap?: boolean;
  readonly nullableItems?: boolean;
}

/** A class, with the fields that it declares. */
export interface ObjectShape {
  readonly kind: 'object';
  readonly type: Class;
  readonly name: string;
  readonly description?: string;
  /** Further schema keywords that only describe. */
  readonly annotations?: Readonly<Record<string, unknown>>;
  readonly fields: readonly Field[];
  /** The classes whose fields it joins, where it is their `allOf`. */
  readonly parts?: readonly ObjectShape[];
  /** The field that each constructor parameter takes, or `'object'` for one object of all the fields. */
  readonly parameters: readonly (string | undefined)[] | 'object';
}

export interface UnionShape {
  readonly kind: 'union';
  readonly discriminator: string;
  readonly keepsDiscriminator: boolean;
  readonly members: readonly UnionMember[];
}

export interface UnionMember {
  readonly tag: string;
  readonly shape: ObjectShape;
}

/** A union without a discriminator. A value's structure chooses the member. */
export interface AnyOfShape {
  readonly kind: 'anyOf';
  readonly members: readonly Shape[];
}

/** A value that a Standard Schema judges. */
export interface SchemaShape {
  readonly kind: 'schema';
  readonly input: JsonSchema;
  readonly output: JsonSchema;
  readonly optional: boolean;
  readonly nullable: boolean;
  validate(value: unknown): SchemaResult | Promise<SchemaResult>;
}

/** An upload. A limit that is absent is the module's. */
export interface FileShape {
  readonly kind: 'file';
  readonly asBuffer: boolean;
  readonly maxSize?: number;
  readonly maxCount?: number;
  readonly types?: readonly string[];
}

export type Transform = (value: unknown, owner: object) => unknown;
export type Condition = (owner: object, value: unknown) => boolean;

/** One property of a class: its name on the wire, its type and its constraints. */
export interface Field {
  readonly property: string;
  /** The name on the wire. */
  readonly name: string;
  readonly from?: SourceDeclaration;
  readonly shape: Shape;
  readonly required: boolean;
  readonly nullable: boolean;
  /** Whether a request can set it. */
  readonly bound: boolean;
  /** Whether a reply shows it. */
  readonly sent: boolean;
  /** A default that is the same every time. `assign` marks one that the class does not set by itself. */
  readonly default?: { readonly value: unknown; readonly assign: boolean };
  readonly rules: readonly Rule[];
  /** From `@ValidateIf`: the rules apply only where all of these hold. */
  readonly conditions: readonly Condition[];
  readonly transformIn?: Transform;
  readonly transformOut?: Transform;
  /** The only areas whose documents show it. */
  readonly areas?: readonly string[];
  /** Schema keywords that only describe: `description`, `example`, `deprecated`, `x-…`. */
  readonly annotations: Readonly<Record<string, unknown>>;
}

/** One class-validator constraint on a field. */
export interface Rule {
  readonly name: string;
  readonly each: boolean;
  readonly constraints: unknown[];
  readonly message?: string | ((args: ValidationArguments) => string);
  readonly onlyIf?: Condition;
  /** A user's constraint class stays a class here: Nest's injector builds it. */
  readonly validator: ValidatorConstraintInterface | Class<ValidatorConstraintInterface>;
}

/** Every object shape that can be reached from `shape`, each once. */
export function objectsIn(shape: Shape, found = new Set<ObjectShape>()): Set<ObjectShape> {
  if (shape.kind === 'list' || shape.kind === 'map') objectsIn(shape.item, found);
  else if (shape.kind === 'union') for (const member of shape.members) objectsIn(member.shape, found);
  else if (shape.kind === 'anyOf') for (const member of shape.members) objectsIn(member, found);
  else if (shape.kind === 'object' && !found.has(shape)) {
    found.add(shape);
    for (const field of shape.fields) objectsIn(field.shape, found);
  }
  return found;
}

const SCALAR_KINDS = new Set<Shape['kind']>(['string', 'number', 'integer', 'boolean', 'date', 'bigint', 'any']);

export const isScalar = (shape: Shape): shape is ScalarShape => SCALAR_KINDS.has(shape.kind);

/** The file of a field that takes one or many. */
export function fileShapeOf(shape: Shape): FileShape | undefined {
  const single = shape.kind === 'list' ? shape.item : shape;
  return single.kind === 'file' ? single : undefined;
}

/** Whether a request must always have the field. One with conditions is judged only once they are known. */
export const isAlwaysRequired = ({ required, conditions }: Field): boolean => required && conditions.length === 0;

export function holdsValueObject(shape: Shape): boolean {
  if (shape.kind === 'anyOf') return shape.members.some(holdsValueObject);
  return 'item' in shape ? holdsValueObject(shape.item) : isScalar(shape) && shape.valueObject !== undefined;
}
