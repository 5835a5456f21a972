import { type Class, lineageOf } from '../declare/class.js';
import { type Construction, readConstruction } from './construction.js';
import { directionsOf, readField } from './field-reader.js';
import { shapeOfField, shapeOfType } from './field-type.js';
import { FieldMistake, type Mistakes, UnknownType } from './mistakes.js';
import { annotationsOf, isComputed, withNotes } from './noted-facts.js';
import { classNotes, type FieldNotes } from './noted-types.js';
import { ClassFacts, type PropertyFacts } from './property-facts.js';
import { inResultGroups } from './result-groups.js';
import type { Field, ObjectShape, Shape } from './shape.js';

const PARAMETER_CURE =
  ' A parameter cannot take these, so declare a property of this name for them, and set it in the constructor.';

/** Reads classes into shapes, each class once, for one set of validation groups. */
export class ShapeReader {
  private readonly shapes = new Map<Class, ObjectShape>();
  private readonly empty = new Set<ObjectShape>();
  private readonly unfilledParameters = new Map<Class, readonly string[]>();

  constructor(
    private readonly groups: readonly string[],
    private readonly validates: boolean,
    private readonly mistakes: Mistakes,
    private readonly resultGroups: readonly string[] = [],
  ) {}

  /** The shape of a command, which may have no fields at all. */
  readClass(type: Class): ObjectShape {
    const known = this.shapes.get(type);
    if (known) return known;

    const notes = classNotes.get(type);
    const declared = this.declaredOn(type);
    const construction = readConstruction(type, new Set(declared.properties), notes?.parameters);
    const { description: commented, ...annotations } = annotationsOf(notes?.comment);
    const { name = type.name, description = commented } =
      Reflect.getOwnMetadata('swagger/apiSchema', type)?.at(-1) ?? {};
    const fields: Field[] = [];
    const shape: ObjectShape = {
      kind: 'object',
      type,
      name,
      description,
      annotations,
      fields,
      parameters: construction.parameters,
    };
    const properties = new Set([...construction.parameterFields.keys(), ...declared.properties]);
    // Known before its fields are read, so that a class can hold itself.
    this.shapes.set(type, shape);
    this.unfilledParameters.set(type, construction.unfilled);

    for (const property of properties) {
      try {
        const facts = isDerived(type, property, construction)
          ? asReadOnly(declared.of(property))
          : declared.of(property);
        const field = this.readProperty(facts, construction, notes?.fields.get(property));
        if (field) fields.push(Object.freeze(field));
      } catch (error) {
        if (!(error instanceof FieldMistake)) throw error;
        const isOnlyParameter = error instanceof UnknownType && !declared.properties.includes(property);
        this.mistakes.add(`${type.name}.${property}`, error.message + (isOnlyParameter ? PARAMETER_CURE : ''));
        fields.push(readField(declared.of(property), { kind: 'any' }, {}, false));
      }
    }
    if (properties.size === 0) this.empty.add(shape);
    Object.freeze(fields);
    return Object.freeze(shape);
  }

  /** One field of a class whose other fields come from elsewhere. */
  readOwnField(type: Class, property: string, construction: Construction): Field | undefined {
    try {
      return this.readProperty(new ClassFacts(type, this.groups).of(property), construction);
    } catch (error) {
      if (!(error instanceof FieldMistake)) throw error;
      this.mistakes.add(`${type.name}.${property}`, error.message);
      return undefined;
    }
  }

  /** The shape that `returns` names, or nothing if that is no usable type. */
  readResult(type: unknown): Shape | undefined {
    return shapeOfType(type, this.readNested);
  }

  /** Reports what a request could not fill. Results are never constructed. */
  checkConstructor({ type, fields }: ObjectShape): void {
    for (const { property, bound, rules } of fields) {
      if (bound || rules.length === 0 || !isGetterOrMethod(type, property)) continue;
      this.mistakes.add(
        `${type.name}.${property}`,
        'a request cannot set a getter, so its constraints would never run. Put a custom constraint on a field that it reads.',
      );
    }
    for (const parameter of this.unfilledParameters.get(type)!) {
      this.mistakes.add(
        `${type.name}.${parameter}`,
        'this constructor parameter is not a field. Make it a parameter property (readonly), name it after a field, or give it a default.',
      );
    }
  }

  private readonly readNested = (type: Class): ObjectShape => {
    const shape = this.readClass(type);
    if (!this.empty.has(shape)) return shape;
    throw new FieldMistake(
      `${type.name} declares no fields, so all of it would be dropped. Put @ApiProperty() or a validator on its properties.`,
    );
  };

  /** The properties that decorators or the compiler plugin make fields, and what decorators say about each. */
  private declaredOn(type: Class): { properties: string[]; of(property: string): PropertyFacts } {
    const notes = classNotes.get(type);
    const own = new ClassFacts(notes?.decorated ?? type, this.groups);
    const factsFor = (property: string): ClassFacts => {
      const owner = notes?.fields.get(property)?.decorated;
      return owner ? new ClassFacts(owner, this.groups) : own;
    };
    const noted = [...(notes?.fields.values() ?? [])]
      .filter(
        ({ property, closed }) =>
          (!closed && !isComputed(type, property)) || factsFor(property).properties.has(property),
      )
      .map(({ property }) => property);
    return { properties: [...noted, ...own.properties], of: (property) => factsFor(property).of(property) };
  }

  private readProperty(declared: PropertyFacts, construction: Construction, notes?: FieldNotes): Field | undefined {
    const { property } = declared;
    const own = inResultGroups(declared, this.resultGroups);
    const parameter = construction.parameterFields.get(property);
    const fallback = construction.defaultOf(property);
    const designType = [own.designType, parameter?.designType, typeOfValue(fallback?.value)].find(
      (type) => type !== undefined && type !== Object,
    );
    const facts = withNotes({ ...own, designType, from: own.from ?? parameter?.from }, notes);
    const { bound, sent } = directionsOf(facts);
    if (!bound && !sent) return undefined;
    const shape: Shape = facts.from?.source === 'user' ? { kind: 'any' } : shapeOfField(facts, this.readNested);
    return readField(facts, shape, fallback, this.validates);
  }
}

function isGetterOrMethod(type: Class, property: string): boolean {
  const member = lineageOf(type)
    .map(({ prototype }) => Object.getOwnPropertyDescriptor(prototype, property))
    .find(Boolean);
  return member !== undefined && (member.get ? !member.set : typeof member.value === 'function');
}

/** A getter can also stand before a private field that the constructor fills. */
const isDerived = (type: Class, property: string, { parameters }: Construction): boolean =>
  parameters !== 'object' && !parameters.includes(property) && isGetterOrMethod(type, property);

const asReadOnly = (facts: PropertyFacts): PropertyFacts => ({ ...facts, schema: { ...facts.schema, readOnly: true } });

/** `limit = 20` has no annotation, and so no `design:type`. Its default tells the type. */
const typeOfValue = (value: unknown): unknown =>
  value === undefined || value === null ? undefined : Object(value).constructor;
