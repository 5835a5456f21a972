import type { Source } from '../declare/source.decorators.js';
import { type Field, isAlwaysRequired, type ObjectShape, objectsIn } from '../model/shape.js';
import { type BindingRun, Refused } from './binding-run.js';
import { missing } from './complaints.js';
import { PostponedChecks } from './postponed-checks.js';
import { checkOf, type ConstraintLookup } from './rule-checks.js';

/** How one field gets its value from `From`. */
export interface Slot<From> {
  readonly field: Field;
  /** The field's step in a violation's path. The whole body has none. */
  readonly step?: string;
  /** For a field of the command itself. A nested field has its parent's source. */
  readonly sourceIn?: (from: From) => Source;
  /** `from` is a JSON object, and the field is its member of the same name. */
  readonly isJsonMember?: boolean;
  /** The converted value, `undefined` if none was sent, or a `Refused`. */
  readonly take: (from: From, run: BindingRun) => unknown;
}

export type BindObject<From> = (from: From, run: BindingRun) => object;

type Plain = Record<string, unknown>;

/** The parts of binding one object. A field is named by its position among the slots. */
export interface BindingSteps<From> {
  take(at: number, from: From, run: BindingRun): unknown;
  construct(values: unknown[]): Plain;
  check(at: number, value: unknown, owner: Plain, from: From, run: BindingRun): void;
  /** Checks every field, on the instance or, without one, on a stand-in. */
  finish(values: unknown[], instance: Plain | undefined, from: From, run: BindingRun): object;
}

export function stepsOf<From>(
  shape: ObjectShape,
  slots: readonly Slot<From>[],
  constraintOf: ConstraintLookup,
): BindingSteps<From> {
  const fields = slots.map(({ field }) => field);
  const checks = fields.map((field) => checkOf(field, shape.type.name, constraintOf));
  const mayBeMissed = fields.map((field) => field.required && !isAlwaysRequired(field));
  const postpones = fields.map((field) => field.conditions.length > 0 && objectsIn(field.shape).size > 0);

  const take: BindingSteps<From>['take'] = (at, from, run) => {
    const { field, step, sourceIn, take } = slots[at];
    if (sourceIn) run.source = sourceIn(from);
    if (step !== undefined) run.path.push(step);
    let value = postpones[at] ? takePostponing(slots[at], from, run) : take(from, run);
    if (value === undefined && isAlwaysRequired(field)) value = refuseMissing(field, run);
    if (step !== undefined) run.path.pop();
    return value;
  };

  const check: BindingSteps<From>['check'] = (at, value, owner, from, run) => {
    const { field, step, sourceIn } = slots[at];
    if (!checks[at] || value === null || value instanceof Refused || (value === undefined && !mayBeMissed[at])) return;
    if (sourceIn) run.source = sourceIn(from);
    if (step !== undefined) run.path.push(step);
    const judged = owner[field.property] ?? value;
    if (run.postponed?.isHolding) run.postponed.hold(checks[at].bind(undefined, judged, owner, run, value));
    else checks[at](judged, owner, run, value);
    if (step !== undefined) run.path.pop();
  };

  const finish: BindingSteps<From>['finish'] = (values, instance, from, run) => {
    const owner = instance ?? standInFor(shape, fields, values);
    // A schema has yet to answer, and then the request is bound again.
    if (!run.answers?.isWaiting) values.forEach((value, at) => check(at, value, owner, from, run));
    return owner;
  };

  return { take, construct: constructorOf(shape, fields), check, finish };
}

const takePostponing = <From>({ take }: Slot<From>, from: From, run: BindingRun): unknown =>
  (run.postponed ??= new PostponedChecks(run)).during(() => take(from, run));

function refuseMissing(field: Field, run: BindingRun): Refused | undefined {
  if (!run.postponed?.isHolding) return run.refuse(missing(field));
  run.postponed.holdMissing(() => run.report(missing(field)));
  return undefined;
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

/** Where there is no instance, the sound fields are still judged, on this. */
function standInFor({ type }: ObjectShape, fields: readonly Field[], values: unknown[]): Plain {
  const standIn: Plain = Object.create(type.prototype);
  fields.forEach((field, index) => {
    const sent = values[index];
    const value = sent instanceof Refused ? undefined : sent === undefined ? field.default?.value : sent;
    Object.defineProperty(standIn, field.property, { value, enumerable: true, writable: true });
  });
  return standIn;
}
