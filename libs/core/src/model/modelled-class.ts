import type { Class } from '../declare/class.js';
import { readConstruction } from './construction.js';
import { readField } from './field-reader.js';
import type { Mistakes } from './mistakes.js';
import type { Input } from './operation.js';
import { ClassFacts } from './property-facts.js';
import type { ShapeReader } from './shape-reader.js';
import type { ObjectShape } from './shape.js';

/** Joins the inputs of an `OperationModel` with what the class adds: constraints on them, and fields from the token. */
export function readModelledClass(
  type: Class,
  given: readonly Input[],
  reader: ShapeReader,
  validation: { readonly enabled: boolean; readonly groups: readonly string[] },
  mistakes: Mistakes,
): { shape: ObjectShape; inputs: Input[] } {
  const facts = new ClassFacts(type, validation.groups);
  const properties = given.map(({ field }) => field.property);
  const construction = readConstruction(type, new Set([...facts.properties, ...properties]));
  const complain = (property: string, what: string): void => mistakes.add(`${type.name}.${property}`, what);
  const fromOf = (property: string) => facts.of(property).from ?? construction.parameterFields.get(property)?.from;

  const inputs = given.map((input): Input => {
    const { property, shape } = input.field;
    if (!facts.properties.has(property) && !fromOf(property)) return input;
    const { rules, conditions, transformIn } = readField(facts.of(property), shape, undefined, validation.enabled);
    if (fromOf(property) || transformIn) {
      complain(property, 'its document says how this field is read. Drop its From… decorator or @Transform.');
    }
    return { ...input, field: { ...input.field, rules, conditions } };
  });
  for (const property of new Set([...facts.properties, ...construction.parameterFields.keys()])) {
    if (properties.includes(property)) continue;
    const source = fromOf(property)?.source;
    if (source === 'claim' || source === 'user') {
      const field = reader.readOwnField(type, property, construction);
      if (field) inputs.push({ field, source });
    } else {
      const known = properties.length > 0 ? `Use ${properties.join(', ')}` : 'Add it there';
      complain(property, `its document has no such field. ${known}, or take it from the token.`);
    }
  }
  for (const parameter of construction.unfilled) {
    complain(parameter, 'this constructor parameter is not a field. Name it after one, or give it a default.');
  }
  const fields = inputs.map(({ field }) => field);
  return { shape: { kind: 'object', type, name: type.name, fields, parameters: construction.parameters }, inputs };
}
