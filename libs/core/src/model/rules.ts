import * as cv from 'class-validator';
import type { Class } from '../declare/class.js';
import { FieldMistake } from './mistakes.js';
import type { SchemaFacts, Validation } from './property-facts.js';
import type { Rule } from './shape.js';

export const isConstraint = ({ type }: Validation): boolean => type === 'customValidation' || type === 'isDefined';

/** The rule that a class-validator decorator stands for. */
export function ruleOf(validation: Validation): Rule {
  const [constraint] = cv.getMetadataStorage().getTargetValidatorConstraints(validation.constraintCls);
  if (!constraint) {
    const name = validation.constraintCls?.name;
    throw new FieldMistake(`its constraint ${name} would never run. Add @ValidatorConstraint() to ${name}.`);
  }
  const type = constraint.target as Class<cv.ValidatorConstraintInterface>;
  return {
    name: constraint.name || validation.type,
    each: Boolean(validation.each),
    constraints: validation.constraints,
    message: validation.message,
    onlyIf: validation.validateIf,
    // class-validator wraps built-in and inline validators in a class of this name, which has nothing to inject.
    validator: type.name === 'CustomConstraint' ? Reflect.construct(type, []) : type,
  };
}

/** The rule that a decorator would give, without leaving it on any user's class. */
function ruleFrom(decorator: PropertyDecorator): Rule {
  class Holder {}
  decorator(Holder.prototype, 'value');
  return ruleOf(cv.getMetadataStorage().getTargetValidationMetadatas(Holder, '', false, false)[0]);
}

function beyond(name: string, bound: number, side: 'greater' | 'less', options: cv.ValidationOptions) {
  const validate = (value: number): boolean => (side === 'greater' ? value > bound : value < bound);
  const defaultMessage = cv.buildMessage((each) => `${each}$property must be ${side} than $constraint1`, options);
  return cv.ValidateBy({ name, constraints: [bound], validator: { validate, defaultMessage } }, options);
}

const FORMATS: Record<string, (options: cv.ValidationOptions) => PropertyDecorator> = {
  email: (options) => cv.IsEmail(undefined, options),
  uuid: (options) => cv.IsUUID(undefined, options),
  ipv4: (options) => cv.IsIP('4', options),
  ipv6: (options) => cv.IsIP('6', options),
  date: (options) => cv.IsISO8601({ strict: true }, options),
  'date-time': (options) => cv.IsISO8601({ strict: true }, options),
};

function valueDecorators(schema: SchemaFacts, isString: boolean, options: cv.ValidationOptions) {
  const { minimum, maximum, exclusiveMinimum, exclusiveMaximum, multipleOf, minLength, maxLength, pattern } = schema;
  const above = exclusiveMinimum === true ? minimum : exclusiveMinimum;
  const below = exclusiveMaximum === true ? maximum : exclusiveMaximum;
  return [
    typeof minimum === 'number' && exclusiveMinimum !== true && cv.Min(minimum, options),
    typeof maximum === 'number' && exclusiveMaximum !== true && cv.Max(maximum, options),
    typeof above === 'number' && beyond('exclusiveMinimum', above, 'greater', options),
    typeof below === 'number' && beyond('exclusiveMaximum', below, 'less', options),
    Number.isInteger(multipleOf) && cv.IsDivisibleBy(multipleOf as number, options),
    typeof minLength === 'number' && cv.MinLength(minLength, options),
    typeof maxLength === 'number' && cv.MaxLength(maxLength, options),
    typeof pattern === 'string' && cv.Matches(new RegExp(pattern, /\\[pP]\{/.test(pattern) ? 'u' : ''), options),
    schema.enum !== undefined && cv.IsIn(enumValuesOf(schema.enum), options),
    schema.const !== undefined && cv.Equals(schema.const, options),
    isString && FORMATS[String(schema.format)]?.(options),
  ];
}

/** `@ApiProperty({ minimum: 1 })` is a promise to clients, so it is enforced as `@Min(1)` would be. */
export function rulesOfSchema(schema: SchemaFacts, isList: boolean, isString: boolean): Rule[] {
  const { minItems, maxItems, uniqueItems, items } = schema;
  const decorators = [
    ...valueDecorators({ ...schema, ...(items as SchemaFacts) }, isString, { each: isList }),
    typeof minItems === 'number' && cv.ArrayMinSize(minItems),
    typeof maxItems === 'number' && cv.ArrayMaxSize(maxItems),
    uniqueItems === true && cv.ArrayUnique((item: unknown) => JSON.stringify(item)),
  ];
  return decorators.filter((decorator) => typeof decorator === 'function').map(ruleFrom);
}

/** The members of an enum given as a list, a TypeScript enum or a function that returns either. */
export function enumValuesOf(source: unknown): unknown[] {
  if (typeof source === 'function') return enumValuesOf(source());
  if (Array.isArray(source)) return source;
  const members = source as Record<string, unknown>;
  // A numeric enum also maps each value back to its name.
  const isReverse = ([key, value]: [string, unknown]): boolean => members[String(value)] === Number(key);
  return Object.entries(members)
    .filter((entry) => !isReverse(entry))
    .map(([, value]) => value);
}
