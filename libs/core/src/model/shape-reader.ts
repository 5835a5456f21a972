import type { Class } from '../declare/class.js';
import { type Construction, readConstruction } from './construction.js';
import { directionsOf, readField } from './field-reader.js';
import { shapeOfField, shapeOfType } from './field-type.js';
import { FieldMistake, type Mistakes } from './mistakes.js';
import { ClassFacts } from './property-facts.js';
import { inResultGroups } from './result-groups.js';
import type { Field, ObjectShape, Shape } from './shape.js';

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

    const facts = new ClassFacts(type, this.groups);
    const construction = readConstruction(type, facts.properties);
    const { name = type.name, description } = Reflect.getOwnMetadata('swagger/apiSchema', type)?.at(-1) ?? {};
    const fields: Field[] = [];
    const shape: ObjectShape = { kind: 'object', type, name, description, fields, parameters: construction.parameters };
    const properties = new Set([...construction.parameterFields.keys(), ...facts.properties]);
    // Known before its fields are read, so that a class can hold itself.
    this.shapes.set(type, shape);
    this.unfilledParameters.set(type, construction.unfilled);

    for (const property of properties) {
      try {
        const field = this.readProperty(facts, construction, property);
        if (field) fields.push(Object.freeze(field));
      } catch (error) {
        if (!(error instanceof FieldMistake)) throw error;
        this.mistakes.add(`${type.name}.${property}`, error.message);
        fields.push(readField(facts.of(property), { kind: 'any' }, {}, false));
      }
    }
    if (properties.size === 0) this.empty.add(shape);
    Object.freeze(fields);
    return Object.freeze(shape);
  }

  /** The shape that `returns` names, or nothing if that is no usable type. */
  readResult(type: unknown): Shape | undefined {
    return shapeOfType(type, this.readNested);
  }

  /** Reports constructor parameters that a request could not fill. Results are never constructed. */
  checkConstructor({ type }: ObjectShape): void {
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

  private readProperty(classFacts: ClassFacts, construction: Construction, property: string): Field | undefined {
    const own = inResultGroups(classFacts.of(property), this.resultGroups);
    const parameter = construction.parameterFields.get(property);
    const fallback = construction.defaultOf(property);
    const designType = [own.designType, parameter?.designType, typeOfValue(fallback?.value)].find(
      (type) => type !== undefined && type !== Object,
    );
    const facts = { ...own, designType, from: own.from ?? parameter?.from };
    const { bound, sent } = directionsOf(facts);
    if (!bound && !sent) return undefined;
    const shape: Shape = facts.from?.source === 'user' ? { kind: 'any' } : shapeOfField(facts, this.readNested);
    return readField(facts, shape, fallback, this.validates);
  }
}

/** `limit = 20` has no annotation, and so no `design:type`. Its default tells the type. */
const typeOfValue = (value: unknown): unknown =>
  value === undefined || value === null ? undefined : Object(value).constructor;
