import { couldBe, structuredMemberOf } from '../model/member-choice.js';
import { type AnyOfShape, type Field, isScalar, type ScalarShape, type Shape } from '../model/shape.js';
import { type BindingRun, Refused } from './binding-run.js';
import { fitsNoMember } from './complaints.js';
import type { Convert, Mode } from './scalar-converters.js';

/** A single value is the first member that accepts it. An object or a list is the member that it is most like. */
export function anyOfConverter(
  { members }: AnyOfShape,
  field: Field,
  mode: Mode,
  converterOf: (member: Shape) => Convert,
): Convert {
  const converters = members.map(converterOf);
  const scalars = members.flatMap((shape, index) => (isScalar(shape) ? [{ shape, convert: converters[index] }] : []));
  const misfit = fitsNoMember(field, members);

  return (raw, run) => {
    const isSingle = typeof raw !== 'object' || raw instanceof Date;
    const candidates = scalars.filter(({ shape }) => couldBe(shape, raw, mode));
    for (const { shape, convert } of candidates) {
      const value = attempt(shape, convert, raw, run);
      if (!(value instanceof Refused)) return value;
    }
    // In text, one value is also a list of one.
    const chosen = structuredMemberOf(members, isSingle && mode === 'text' ? [raw] : raw, mode);
    if (chosen >= 0 && !isScalar(members[chosen])) return converters[chosen](raw, run);
    // Where only one member is of the value's sort, its own complaint says more.
    const [only] = candidates;
    return candidates.length === 1 && !only.shape.values ? only.convert(raw, run) : run.refuse(misfit);
  };
}

/** Converts without reporting. */
function attempt({ values, valueObject }: ScalarShape, convert: Convert, raw: unknown, run: BindingRun): unknown {
  const faultsBefore = run.faults.length;
  const value = convert(raw, run);
  run.faults.length = faultsBefore;
  return values && !valueObject && !values.includes(value) ? new Refused() : value;
}
