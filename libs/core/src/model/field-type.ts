import type { Class } from '../declare/class.js';
import { compositionOf } from '../declare/composite-types.js';
import { valueObjectOptionsOf } from '../declare/value-object.decorator.js';
import { anyOf, shapeOfComposition } from './composite-shapes.js';
import { shapeOfFiles } from './file-shapes.js';
import { FieldMistake, UnknownType } from './mistakes.js';
import { shapeOfStandIn } from './noted-types.js';
import type { PropertyFacts, SchemaFacts, Validation } from './property-facts.js';
import { enumValuesOf } from './rules.js';
import { shapeOfJoinedClasses } from './schema-compositions.js';
import type { ObjectShape, ScalarShape, Shape } from './shape.js';
import { shapeOfStandardSchema } from './standard-schemas.js';
import { shapeOfValueObject } from './value-objects.js';

type Kind = ScalarShape['kind'];
type ReadClass = (type: Class) => ObjectShape;

const ANY: Shape = { kind: 'any' };
const FREE_FORM: Shape = { kind: 'map', item: ANY };

const KIND_OF_TYPE = new Map<unknown, Kind>([
  [String, 'string'],
  [Number, 'number'],
  [Boolean, 'boolean'],
  [Date, 'date'],
  [BigInt, 'bigint'],
  ...(['string', 'number', 'integer', 'boolean'] as const).map((kind): [Kind, Kind] => [kind, kind]),
]);

const kindsOf = (kind: Kind, names: string): [string, Kind][] => names.split(' ').map((name) => [name, kind]);

/** Constraints that state a type. */
const STATED_KIND = new Map([
  ...kindsOf('integer', 'isInt'),
  ...kindsOf('number', 'isNumber'),
  ...kindsOf('string', 'isString'),
  ...kindsOf('boolean', 'isBoolean'),
  ...kindsOf('date', 'isDate'),
]);

/** Constraints that only one type can pass. */
const IMPLIED_KIND = new Map([
  ...kindsOf('number', 'min max isPositive isNegative isDivisibleBy'),
  ...kindsOf('date', 'minDate maxDate'),
  ...kindsOf(
    'string',
    'contains notContains isAlpha isAlphanumeric isAscii isBIC isBase32 isBase58 isBase64 isBooleanString ' +
      'isBtcAddress isByteLength isCreditCard isCurrency isDataURI isDateString isDecimal isEAN isEmail ' +
      'isEthereumAddress isFqdn IsFirebasePushId isFullWidth isHSL isHalfWidth isHash isHexColor isHexadecimal ' +
      'isIBAN isIp isIsbn isIsin isISO31661Alpha2 isISO31661Alpha3 isISO31661Numeric isIso8601 isISRC isISSN ' +
      'isIdentityCard isJson isJwt isLatLong isLocale isLowercase isMacAddress isMagnetURI isMilitaryTime ' +
      'isMimeType isMobilePhone isMongoId isMultibyte isNumberString isOctal isPassportNumber isPhoneNumber isPort ' +
      'isPostalCode isRFC3339 isRgbColor isSemVer isStrongPassword isSurrogatePair isTimeZone isUuid isUppercase ' +
      'isUrl isVariableWidth isLength matches maxLength minLength isISO4217CurrencyCode isTaxId isISO6391',
  ),
]);

/** The only type that a built-in constraint lets pass, if there is just one. */
export const kindJudgedBy = (name: string): Kind | undefined => STATED_KIND.get(name) ?? IMPLIED_KIND.get(name);

/** Types that say nothing about what they hold. */
const OPAQUE = new Set<unknown>([Object, Array, Set, Map, Promise, Function, Symbol]);

/** Works out a field's shape from its decorators and its `design:type`, or throws the cure. */
export function shapeOfField(facts: PropertyFacts, readClass: ReadClass): Shape {
  const { designType, validations } = facts;
  const own = shapeOfFiles(facts) ?? (facts.standardSchema && shapeOfStandardSchema(facts.standardSchema));
  if (own) return own;
  const schema = withResolvedType(facts.schema);
  const isList =
    designType === Array ||
    designType === Set ||
    schema.isArray === true ||
    schema.type === 'array' ||
    validations.some(({ name }) => /^(isArray$|array[A-Z])/.test(name ?? '')) ||
    (validations.some(({ each }) => each) && mayBeList(facts));

  if (!isList && designType !== Map) {
    const shape = shapeOfValue(facts, validations, schema, designType, readClass);
    if (shape) return shape;
    throw new UnknownType(
      'its type is unknown. Add @IsString(), @IsInt() or the like, @Type(() => YourClass), or @IsObject() for a free-form object.',
    );
  }
  const itemSchema = { ...schema, ...(schema.type === 'array' && { type: undefined }), ...(schema.items as object) };
  const itemValidations = validations.filter(({ each }) => each);
  const item = shapeOfValue(facts, itemValidations, itemSchema, facts.items?.type, readClass);
  if (!item) {
    throw new UnknownType(
      'the type of its items is unknown. Add @Type(() => YourItemClass), or @IsString({ each: true }) or the like.',
    );
  }
  const items = { item, nullableItems: facts.items?.nullable };
  return designType === Map
    ? { kind: 'map', ...items, asMap: true }
    : { kind: 'list', ...items, asSet: designType === Set };
}

const declaredTypeOf = ({ type, property }: PropertyFacts): unknown =>
  type?.typeFunction?.({ newObject: {}, object: {}, property });

/** class-validator takes `each` on a single value too. A class other than that of the items is a collection of them. */
function mayBeList(facts: PropertyFacts): boolean {
  const { designType } = facts;
  const union = compositionOf(declaredTypeOf(facts) ?? facts.schema.type);
  // `unionOf(String, [String])` says by itself where the list is.
  if (union?.kind === 'anyOf' && union.members.some(Array.isArray)) return false;
  if (designType === undefined) return true;
  return designType !== Map && !KIND_OF_TYPE.has(designType) && (declaredTypeOf(facts) ?? designType) !== designType;
}

function shapeOfValue(
  facts: PropertyFacts,
  validations: readonly Validation[],
  schema: SchemaFacts,
  designType: unknown,
  readClass: ReadClass,
): Shape | undefined {
  const discriminator = facts.type?.options?.discriminator;
  if (discriminator) {
    return {
      kind: 'union',
      discriminator: discriminator.property,
      keepsDiscriminator: facts.type?.options?.keepDiscriminatorProperty === true,
      members: discriminator.subTypes.map(({ name, value }) => ({ tag: name, shape: readClass(value) })),
    };
  }
  const named = (...names: string[]) => validations.find(({ name }) => names.includes(name ?? ''));
  const kindIn = (table: Map<string, Kind>): Kind | undefined =>
    [...table.keys()].filter((name) => named(name)).map((name) => table.get(name))[0];
  const listed = named('isEnum', 'isIn')?.constraints[0] ?? schema.enum;
  const values = listed === undefined ? undefined : enumValuesOf(listed);
  const declared = declaredTypeOf(facts);

  // `@ApiProperty({ type: String })` on a Date or a bigint describes the wire, not the field.
  const ordered = designType === Date || designType === BigInt ? [designType] : [schema.type, designType];
  // A validator on a value object or a union describes the wire, too.
  const special = [declared, schema.type, designType].find((type) => valueObjectOptionsOf(type) ?? compositionOf(type));
  if (special) return shapeOfType(special, readClass);
  const joined = shapeOfJoinedClasses(schema, (reference) => modelAt(reference, facts), readClass);
  if (joined) return joined;
  if (schema.oneOf ?? schema.anyOf) return shapeOfSchema(schema, facts, readClass);
  const stated = kindIn(STATED_KIND);
  const shape =
    scalar(designType === BigInt && stated !== 'string' ? 'bigint' : stated) ??
    shapeOfType(declared, readClass) ??
    (values && scalar(kindOfValues(values))) ??
    ordered.reduce<Shape | undefined>((found, type) => found ?? shapeOfType(type, readClass), undefined) ??
    scalar(kindIn(IMPLIED_KIND));
  if (shape?.kind === 'number' && schema.type === 'integer') return { kind: 'integer', values };
  if (shape) return values && 'values' in shape ? { ...shape, values } : shape;
  if (schema.type === 'array') return { kind: 'list', item: shapeOfSchema(schema.items, facts, readClass) };
  if (typeof schema.additionalProperties === 'object') {
    return { kind: 'map', item: shapeOfSchema(schema.additionalProperties, facts, readClass) };
  }
  const isFreeForm = named('isObject', 'isNotEmptyObject') || schema.type === 'object' || declared === Object;
  return isFreeForm || schema.additionalProperties === true ? FREE_FORM : undefined;
}

const scalar = (kind: Kind | undefined): ScalarShape | undefined => kind && { kind, values: undefined };

function shapeOfSchema(schema: unknown, facts: PropertyFacts, readClass: ReadClass): Shape {
  const {
    type,
    items,
    $ref,
    oneOf,
    anyOf: members = oneOf,
    additionalProperties,
    enum: values,
  } = (schema ?? {}) as SchemaFacts;
  const inner = (part: unknown): Shape => shapeOfSchema(part, facts, readClass);
  if (Array.isArray(members)) return anyOf(members.filter((member) => member.type !== 'null').map(inner));
  if (typeof $ref === 'string') return shapeOfType(modelAt($ref, facts), readClass)!;
  if (type === 'array') return { kind: 'list', item: inner(items) };
  if (type === 'object')
    return { kind: 'map', item: typeof additionalProperties === 'object' ? inner(additionalProperties) : ANY };
  if (Array.isArray(values)) return { kind: kindOfValues(values), values };
  return shapeOfType(type, readClass) ?? ANY;
}

function modelAt(ref: string, { models }: PropertyFacts): Class {
  const name = ref.slice(ref.lastIndexOf('/') + 1);
  const nameOf = (model: Class): string =>
    Reflect.getOwnMetadata('swagger/apiSchema', model)?.at(-1)?.name ?? model.name;
  const model = models.find((candidate) => nameOf(candidate) === name);
  if (model) return model;
  throw new FieldMistake(`its $ref names ${name}, which is unknown. Add @ApiExtraModels(${name}) to the class.`);
}

/** The shape of a class, a built-in type, a schema type's name, or a list of one of those. */
export function shapeOfType(type: unknown, readClass: ReadClass): Shape | undefined {
  if (Array.isArray(type)) {
    const item = shapeOfType(type[0], readClass);
    return item && { kind: 'list', item };
  }
  const noted = shapeOfStandIn(type, (part) => shapeOfType(part, readClass));
  if (noted) return noted;
  const composition = compositionOf(type);
  if (composition) return shapeOfComposition(composition, (member) => shapeOfType(member, readClass));
  const valueObject = valueObjectOptionsOf(type);
  if (valueObject) return shapeOfValueObject(type as Class, valueObject);
  const isClass = typeof type === 'function' && !OPAQUE.has(type);
  return scalar(KIND_OF_TYPE.get(type)) ?? (isClass ? readClass(type) : undefined);
}

function kindOfValues(values: readonly unknown[]): Kind {
  const present = values.filter((value) => value !== null);
  if (present.every(Number.isInteger)) return 'integer';
  return (['string', 'number', 'boolean'] as const).find((kind) => present.every((v) => typeof v === kind)) ?? 'any';
}

/** Resolves `type: () => Item` and `type: () => [Item]`. */
function withResolvedType(schema: SchemaFacts): SchemaFacts {
  if (typeof schema.type !== 'function' || schema.type.prototype) return schema;
  const type: unknown = schema.type();
  return Array.isArray(type) ? { ...schema, type: type[0], isArray: true } : { ...schema, type };
}
