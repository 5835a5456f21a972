import type { ValidationArguments, ValidatorConstraintInterface } from 'class-validator';
import { enumValuesOf } from '../model/rules.js';
import { type Field, isScalar, type Rule, type Shape } from '../model/shape.js';
import type { Complaint } from './binding-run.js';

/** The names under which a constraint's arguments are published. */
const PARAMETER_NAMES: Record<string, readonly string[]> = {
  min: ['min'],
  max: ['max'],
  exclusiveMinimum: ['min'],
  exclusiveMaximum: ['max'],
  minLength: ['min'],
  maxLength: ['max'],
  isLength: ['min', 'max'],
  isByteLength: ['min', 'max'],
  arrayMinSize: ['min'],
  arrayMaxSize: ['max'],
  minDate: ['min'],
  maxDate: ['max'],
  isDivisibleBy: ['divisor'],
  isIn: ['values'],
  isEnum: ['values'],
  isNotIn: ['values'],
  matches: ['pattern'],
};

function parametersOf({ name, constraints }: Rule): Record<string, unknown> | undefined {
  if (!Object.hasOwn(PARAMETER_NAMES, name) || !constraints) return undefined;
  const publish = (value: unknown): unknown => {
    if (name === 'isEnum') return enumValuesOf(value);
    return value instanceof RegExp ? value.source : typeof value === 'function' ? value() : value;
  };
  return Object.fromEntries(PARAMETER_NAMES[name].map((key, index) => [key, publish(constraints[index])]));
}

/** class-validator's message for a broken rule, with the field's name on the wire. */
export function complaintOf(
  rule: Rule,
  validator: ValidatorConstraintInterface,
  field: Field,
  args: ValidationArguments,
): Complaint {
  const message = rule.message || validator.defaultMessage?.(args) || '$property is not valid';
  const template = typeof message === 'function' ? message(args) : message;
  // One pass, so that nothing in a value is read as a token.
  const title = template.replace(/\$(?:property|target|value|constraint(\d+))/g, (token, position?: string) => {
    if (token === '$property') return field.name;
    if (token === '$target') return args.targetName;
    if (token === '$value') return typeof args.value === 'object' ? token : String(args.value);
    const constraint: unknown = args.constraints?.[Number(position) - 1];
    return Array.isArray(constraint) ? constraint.join(', ') : String(constraint);
  });
  return { type: rule.name, title, parameters: parametersOf(rule) };
}

const TYPE_RULES: Record<Shape['kind'], readonly [name: string, expected: string]> = {
  string: ['isString', 'a string'],
  number: ['isNumber', 'a number'],
  integer: ['isInt', 'an integer number'],
  boolean: ['isBoolean', 'a boolean value'],
  date: ['isDate', 'a real date in ISO 8601 form'],
  bigint: ['isBigInt', 'an integer number'],
  list: ['isArray', 'an array'],
  map: ['isObject', 'an object'],
  object: ['isObject', 'an object'],
  union: ['isObject', 'an object'],
  any: ['isDefined', 'a value'],
  anyOf: ['isAnyOf', 'of one of its types'],
  schema: ['matchesSchema', 'what its schema asks for'],
  file: ['isFile', 'a file'],
};

/** What the field's own rule of one of these names says about a value that never reached it. */
function ownComplaint(field: Field, names: readonly string[], each: boolean): Complaint | undefined {
  const rule = field.rules.find((it) => names.includes(it.name) && it.each === each);
  // The stock message of @IsDate asks for "a Date instance", which no client can send.
  if (!rule || typeof rule.validator === 'function' || (rule.name === 'isDate' && !rule.message)) return undefined;
  const args = { targetName: '', property: field.property, object: {}, value: undefined };
  return complaintOf(rule, rule.validator, field, { ...args, constraints: rule.constraints });
}

export function mistyped(field: Field, shape: Shape): Complaint {
  const [type, expected] = TYPE_RULES[shape.kind];
  const each = shape !== field.shape;
  const title = `${each ? 'each value in ' : ''}${field.name} must be ${expected}`;
  return ownComplaint(field, [type, 'isEnum', 'isIn'], each) ?? { type, title };
}

export const missing = (field: Field): Complaint =>
  ownComplaint(field, ['isDefined', 'isNotEmpty'], false) ?? {
    type: 'isDefined',
    title: `${field.name} should not be null or undefined`,
  };

export const notNullable = ({ name }: Field): Complaint => ({ type: 'isNotNull', title: `${name} must not be null` });

export const repeated = ({ name }: Field): Complaint => ({ type: 'isSingle', title: `${name} must be sent only once` });

export const undecodable = (name: string): Complaint => ({
  type: 'isUtf8',
  title: `${name} must be percent-encoded UTF-8`,
});

export const unsafeNumber = ({ name }: Field): Complaint => ({
  type: 'isSafeNumber',
  title: `${name} is too large to be read exactly`,
  parameters: { min: Number.MIN_SAFE_INTEGER, max: Number.MAX_SAFE_INTEGER },
});

export const untransformable = ({ name }: Field): Complaint => ({
  type: 'transform',
  title: `${name} is not in a form that can be read`,
});

export function fitsNoMember({ name }: Field, members: readonly Shape[]): Complaint {
  const describe = (shape: Shape): string[] => {
    if (!isScalar(shape)) return [TYPE_RULES[shape.kind][1]];
    if (shape.valueObject) return [`a valid ${shape.valueObject.type.name}`];
    return shape.values?.map((value) => JSON.stringify(value)) ?? [TYPE_RULES[shape.kind][1]];
  };
  return { type: 'isAnyOf', title: `${name} must be ${[...new Set(members.flatMap(describe))].join(' or ')}` };
}

export const unknownKey = (): Complaint => ({ type: 'whitelistValidation', title: 'this property should not exist' });

export const unknownMember = (discriminator: string, values: readonly string[]): Complaint => ({
  type: 'isIn',
  title: `${discriminator} must be one of the following values: ${values.join(', ')}`,
  parameters: { values },
});
