import type { Comment, NotedType } from '../../../support/src/index.js';
import type { Class } from '../declare/class.js';
import { Upload } from '../declare/upload.js';
import { type FieldNotes, standInFor } from './noted-types.js';
import type { PropertyFacts, SchemaFacts } from './property-facts.js';

const COLLECTIONS: Partial<Record<NotedType['kind'], Class>> = { list: Array, set: Set, map: Map };

/** Constraints that say which values are allowed, in the place of a literal union. */
const LISTING = new Set(['isIn', 'isEnum', 'equals']);

/** Fills in from a property's type and comment what its decorators leave unsaid. */
export function withNotes(facts: PropertyFacts, notes: FieldNotes | undefined): PropertyFacts {
  if (!notes) return facts;
  const { type, optional, length, comment } = notes;
  const stated = withoutUndefined(facts.schema);
  const hasExample = (stated.example ?? stated.examples) !== undefined;
  const schema: SchemaFacts = {
    ...annotationsOf(hasExample ? { ...comment, examples: undefined } : comment),
    ...(comment?.readOnly && { readOnly: true }),
    ...(optional && !facts.validations.some(({ name }) => name === 'isDefined') && { required: false }),
    ...((type.nullable || type.kind === 'any') && { nullable: true }),
    ...length,
    ...stated,
  };
  if (type.kind === 'upload') {
    const designType = type.many ? Array : type.asBuffer ? Buffer : Upload;
    const from = facts.from ?? { source: 'body', whole: false, file: {} };
    return { ...facts, schema, designType, from };
  }
  if (type.kind === 'inexpressible') {
    // With nothing else to go by, the plugin's reason is the best message.
    const isBare = facts.validations.length === 0 && !facts.from && Object.keys(stated).length === 0;
    return { ...facts, schema, designType: isBare ? standInFor(type) : facts.designType };
  }
  if (typeof stated.additionalProperties === 'object' || stated.items !== undefined) return { ...facts, schema };

  const collection = COLLECTIONS[type.kind];
  const value = collection && 'item' in type ? type.item : type;
  // A rule reaches a single value and the items of a list. Its violation lists what is allowed.
  const values = 'values' in value && type.kind !== 'map' ? value.values : undefined;
  const valueType = standInFor(values ? ({ kind: value.kind } as NotedType<Class>) : value);
  // A bare @ApiProperty() records `design:type`, which says less than the notes do.
  const ownType = stated.type === facts.designType ? undefined : stated.type;
  const isListed = stated.enum !== undefined || facts.validations.some(({ name }) => LISTING.has(name ?? ''));
  return {
    ...facts,
    schema: {
      ...schema,
      type: ownType,
      ...(values && !isListed && { enum: collection && value.nullable ? [...values, null] : values }),
    },
    designType: collection ?? valueType,
    items: collection && { type: valueType, nullable: value.nullable },
  };
}

/** The schema keywords of a doc comment. */
export function annotationsOf({ summary, details, examples, deprecated }: Comment = {}): SchemaFacts & {
  description?: string;
} {
  return withoutUndefined({
    description: [summary, details].filter(Boolean).join('\n\n') || undefined,
    ...(examples?.length === 1 ? { example: examples[0] } : { examples }),
    deprecated,
  });
}

/** A getter or a method. The type of a mixin can show one as a property. */
export const isComputed = (type: Class, property: string): boolean =>
  property in type.prototype && !(property in Object.prototype);

const withoutUndefined = <T extends object>(object: T): T =>
  Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;
