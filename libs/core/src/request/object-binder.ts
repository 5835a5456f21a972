import type { Source } from '../declare/source.decorators.js';
import { type Field, isAlwaysRequired, type ObjectShape } from '../model/shape.js';
import { ConstructorRefusal } from '../problem/problem-exception.js';
import { type BindingRun, Refused } from './binding-run.js';
import { missing } from './complaints.js';
import { checkOf, type ConstraintLookup } from './rule-checks.js';

/** How one field gets its value from `From`. */
export interface Slot<From> {
  readonly field: Field;
  /** The field's step in a violation's path. The whole body has none. */
  readonly step?: string;
  /** For a field of the command itself. A nested field has its parent's source. */
  readonly sourceIn?: (from: From) => Source;
  /** The converted value, `undefined` if none was sent, or a `Refused`. */
  readonly take: (from: From, run: BindingRun) => unknown;
}

export type BindObject<From> = (from: From, run: BindingRun) => object;

type Plain = Record<string, unknown>;

/** Takes each field's value, runs the constructor, and then judges the built object, as class-validator would. */
export function objectBinder<From>(
  shape: ObjectShape,
  slots: readonly Slot<From>[],
  constraintOf: ConstraintLookup,
): BindObject<From> {
  const fields = slots.map(({ field }) => field);
  const construct = constructorOf(shape, fields);
  const steps = slots.map((slot) => ({
    ...slot,
    isRequired: isAlwaysRequired(slot.field),
    check: checkOf(slot.field, shape.type.name, constraintOf),
  }));

  return (from, run) => {
    const faultsBefore = run.faults.length;
    const values: unknown[] = [];
    for (const { field, step, sourceIn, take, isRequired } of steps) {
      if (sourceIn) run.source = sourceIn(from);
      if (step !== undefined) run.path.push(step);
      const value = take(from, run);
      values.push(value === undefined && isRequired ? run.refuse(missing(field)) : value);
      if (step !== undefined) run.path.pop();
    }

    // A schema has yet to answer, and then the request is bound again.
    if (run.answers?.isWaiting) return standInFor(shape, fields, values);

    let instance: Plain | undefined;
    if (run.faults.length === faultsBefore && !run.isFull && !run.isBodyRefused) {
      try {
        instance = construct(values);
      } catch (error) {
        run.thrown ??= { error: new ConstructorRefusal(error) };
      }
    }
    const owner = instance ?? standInFor(shape, fields, values);

    for (let index = 0; index < steps.length; index++) {
      const { field, step, sourceIn, check } = steps[index];
      const value = values[index];
      if (!check || value === null || value instanceof Refused || (value === undefined && !field.required)) continue;
      if (sourceIn) run.source = sourceIn(from);
      if (step !== undefined) run.path.push(step);
      check(owner[field.property] ?? value, owner, run);
      if (step !== undefined) run.path.pop();
    }
    return owner;
  };
}

function constructorOf({ type, parameters }: ObjectShape, fields: readonly Field[]): (values: unknown[]) => Plain {
  const Type = type as new (...args: unknown[]) => Plain;
  const valueOf = (values: unknown[], index: number): unknown => {
    const fallback = fields[index]?.default;
    return values[index] === undefined && fallback?.assign ? structuredClone(fallback.value) : values[index];
  };

  if (parameters === 'object') {
    return (values) => {
      const sent = fields
        .map((field, index) => [field, valueOf(values, index)] as const)
        .filter(([, value]) => value !== undefined);
      const instance = new Type(Object.fromEntries(sent.map(([{ property }, value]) => [property, value])));
      // What the constructor made of a value stands. A value that it passed over is not lost.
      for (const [{ property, default: fallback }, value] of sent) {
        const own = instance[property];
        if (own !== value && (own === undefined || own === fallback?.value)) instance[property] = value;
      }
      return instance;
    };
  }

  const positions = parameters.map((name) => fields.findIndex(({ property }) => property === name));
  const assigned = fields.flatMap(({ property }, index) => (positions.includes(index) ? [] : [{ property, index }]));
  return (values) => {
    const instance = positions.length === 0 ? new Type() : new Type(...positions.map((at) => valueOf(values, at)));
    for (const { property, index } of assigned) {
      const value = valueOf(values, index);
      if (value !== undefined) instance[property] = value;
    }
    return instance;
  };
}

/** No constructor sees faulty values. The sound fields are still judged, on this. */
function standInFor({ type }: ObjectShape, fields: readonly Field[], values: unknown[]): Plain {
  const standIn: Plain = Object.create(type.prototype);
  fields.forEach((field, index) => {
    const sent = values[index];
    const value = sent instanceof Refused ? undefined : sent === undefined ? field.default?.value : sent;
    Object.defineProperty(standIn, field.property, { value, enumerable: true, writable: true });
  });
  return standIn;
}
