import type { Field, ScalarShape, ValueObjectFacts } from '../model/shape.js';
import { Refused } from './binding-run.js';
import { checkOf, type ConstraintLookup } from './rule-checks.js';
import { type Convert, type Mode, scalarConverter } from './scalar-converters.js';

/** Reads the scalar, holds it to the class's keywords, and only then builds the value object. */
export function valueObjectConverter(
  shape: ScalarShape,
  { type, rules, parse, message }: ValueObjectFacts,
  field: Field,
  mode: Mode,
  constraintOf: ConstraintLookup,
): Convert {
  const convert = scalarConverter(shape, field, mode);
  const check = checkOf({ ...field, shape: { kind: shape.kind }, rules, conditions: [] }, type.name, constraintOf);
  const invalid = { type: `is${type.name}`, title: message.replaceAll('$property', () => field.name) };

  return (raw, run) => {
    // A @Transform may have built it already.
    if (raw instanceof type) return raw;
    const faultsBefore = run.faults.length;
    const value = convert(raw, run);
    if (!(value instanceof Refused)) check?.(value, {}, run);
    if (run.faults.length > faultsBefore || run.isFull) return new Refused();
    try {
      return parse(value) ?? run.refuse(invalid);
    } catch {
      return run.refuse(invalid);
    }
  };
}
