import type { Type } from '@nestjs/common';
import { IntersectionType } from '@nestjs/swagger';
import type { Class } from '../declare/class.js';
import type { SchemaFacts } from './property-facts.js';
import type { ObjectShape, Shape } from './shape.js';

const referencesOf = (members: unknown): string[] | undefined =>
  Array.isArray(members) && members.length > 0 && members.every(({ $ref }) => typeof $ref === 'string')
    ? members.map(({ $ref }) => $ref)
    : undefined;

/** The shape of an `@ApiProperty` that joins classes: with `allOf`, or with `oneOf` and a `discriminator`. */
export function shapeOfJoinedClasses(
  { allOf, oneOf, discriminator }: SchemaFacts,
  modelAt: (reference: string) => Class,
  readClass: (type: Class) => ObjectShape,
): Shape | undefined {
  const models = referencesOf(allOf)?.map(modelAt);
  if (models?.length === 1) return readClass(models[0]);
  if (models) return { ...readClass(IntersectionType(...(models as Type[]))), parts: models.map(readClass) };

  const references = referencesOf(oneOf);
  if (!references || !discriminator) return undefined;
  const { propertyName, mapping = {} } = discriminator as { propertyName: string; mapping?: Record<string, string> };
  const mapped = Object.entries(mapping).map(([tag, reference]) => ({ tag, shape: readClass(modelAt(reference)) }));
  // As OpenAPI has it, a member that the mapping leaves out is tagged by its name.
  const others = references.map(modelAt).filter((model) => !mapped.some(({ shape }) => shape.type === model));
  const members = [...mapped, ...others.map(readClass).map((shape) => ({ tag: shape.name, shape }))];
  return { kind: 'union', discriminator: propertyName, keepsDiscriminator: true, members };
}
