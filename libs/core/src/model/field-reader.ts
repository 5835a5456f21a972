import { TransformationType } from 'class-transformer';
import type { Default } from './construction.js';
import type { PropertyFacts, SchemaFacts, Validation } from './property-facts.js';
import { isConstraint, ruleOf, rulesOfSchema } from './rules.js';
import type { Field, Rule, Shape, Transform } from './shape.js';

type Direction = { toClassOnly?: boolean; toPlainOnly?: boolean; groups?: string[] };

const ANNOTATIONS =
  /^(description|title|examples?|deprecated|format|externalDocs|enumName|enumSchema|discriminator|x-.*)$/;

const isOptionalMark = ({ name }: Validation): boolean => name === 'isOptional';
const isCondition = ({ type }: Validation): boolean => type === 'conditionalValidation';

const appliesIn = (options: Direction): boolean => !options.toPlainOnly || options.toClassOnly === true;
const appliesOut = (options: Direction): boolean => !options.toClassOnly || options.toPlainOnly === true;

/** The directions in which a property travels. class-transformer's groups hide what no group was asked for. */
export function directionsOf({ exclude, expose, schema }: PropertyFacts): { bound: boolean; sent: boolean } {
  const hidden = Boolean(expose?.groups?.length);
  return {
    bound: !hidden && schema.readOnly !== true && !(exclude && appliesIn(exclude)),
    sent: !hidden && schema.writeOnly !== true && !(exclude && appliesOut(exclude)),
  };
}

export function readField(facts: PropertyFacts, shape: Shape, own: Default | undefined, validates: boolean): Field {
  const { property, from, schema, activeValidations } = facts;
  const value = own ? own.value : schema.default;
  const conditions = activeValidations.filter((validation) => isCondition(validation) && !isOptionalMark(validation));
  return {
    property,
    name: from?.name ?? facts.expose?.name ?? (schema.name as string | undefined) ?? property,
    from,
    shape,
    required: !own && value === undefined && !(shape.kind === 'schema' && shape.optional) && isRequired(facts),
    nullable: schema.nullable === true || (shape.kind === 'schema' && shape.nullable),
    ...directionsOf(facts),
    default: value === undefined ? undefined : { value, assign: !own },
    rules: validates ? rulesOf(facts, shape) : [],
    conditions: conditions.map(({ constraints }) => constraints[0]),
    transformIn: transformOf(facts, appliesIn, TransformationType.PLAIN_TO_CLASS),
    transformOut: transformOf(facts, appliesOut, TransformationType.CLASS_TO_PLAIN),
    areas: facts.areas,
    annotations: annotationsOf(schema),
  };
}

function isRequired({ from, schema, validations, activeValidations }: PropertyFacts): boolean {
  if (from?.ifMatch || schema.required === false || activeValidations.some(isOptionalMark)) return false;
  if (activeValidations.some(isConstraint)) return true;
  // The groups left it unchecked: it is optional if it says so anywhere, or if it is only meant for other groups.
  const constraints = validations.filter(isConstraint);
  const isForOtherGroups = constraints.length > 0 && constraints.every(({ groups }) => groups?.length);
  return !isForOtherGroups && !validations.some(isCondition);
}

function rulesOf({ activeValidations, schema }: PropertyFacts, shape: Shape): Rule[] {
  const own = activeValidations.filter(isConstraint).map(ruleOf);
  const names = new Set(own.map(({ name }) => (name === 'isEnum' ? 'isIn' : name)));
  const isString = (shape.kind === 'list' ? shape.item : shape).kind === 'string';
  return [...own, ...rulesOfSchema(schema, shape.kind === 'list', isString).filter(({ name }) => !names.has(name))];
}

function transformOf(
  { property: key, transforms, expose }: PropertyFacts,
  applies: (options: Direction) => boolean,
  type: TransformationType,
): Transform | undefined {
  const steps = transforms.filter(({ options = {} }) => applies(options) && !options.groups?.length);
  if (steps.length === 0) return undefined;
  // As in class-transformer, a result's missing value is transformed only under @Expose, which can so compute a field.
  const skipsMissing = type === TransformationType.CLASS_TO_PLAIN && !expose;
  return (first, obj) =>
    first === undefined && skipsMissing
      ? first
      : steps.reduce((value, { transformFn }) => transformFn({ value, key, obj, type, options: {} }), first);
}

const annotationsOf = (schema: SchemaFacts): SchemaFacts =>
  Object.fromEntries(Object.entries(schema).filter(([keyword]) => ANNOTATIONS.test(keyword)));
