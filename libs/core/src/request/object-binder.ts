import type { ObjectShape } from '../model/shape.js';
import { type BindObject, type Slot, stepsOf } from './binding-steps.js';
import type { ConstraintLookup } from './rule-checks.js';
import { unrolledBinder } from './unrolled-binder.js';

/** Takes each field's value, runs the constructor, and then judges the built object, as class-validator would. */
export function objectBinder<From>(
  shape: ObjectShape,
  slots: readonly Slot<From>[],
  constraintOf: ConstraintLookup,
): BindObject<From> {
  const steps = stepsOf(shape, slots, constraintOf);
  const inLoops: BindObject<From> = (from, run) => {
    const faultsBefore = run.faults.length;
    const values = slots.map((_, at) => steps.take(at, from, run));
    let instance: Record<string, unknown> | undefined;
    try {
      if (run.mayConstruct(faultsBefore)) instance = steps.construct(values);
    } catch (error) {
      run.refuseConstruction(error);
    }
    return steps.finish(values, instance, from, run);
  };
  // Compiled on first use, so that boot does not pay for it.
  let bind: BindObject<From> | undefined;
  return (from, run) => (bind ??= unrolledBinder(shape, slots, steps) ?? inLoops)(from, run);
}
