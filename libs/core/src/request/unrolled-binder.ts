import * as classValidator from 'class-validator';
import { type Field, holdsValueObject, type ObjectShape, type Shape } from '../model/shape.js';
import type { BindingSteps, BindObject, Slot } from './binding-steps.js';

/** These have no side effects, so one that fails can run again to be reported. */
const BUILT_IN_RULES = new Set<unknown>(Object.values(classValidator).filter((name) => typeof name === 'string'));

/** Tests that hold only for a value that the field's converter would give back as it is. */
const NEEDS_NO_CONVERSION: Partial<Record<Shape['kind'], (value: string) => string>> = {
  string: (value) => `typeof ${value} === 'string'`,
  boolean: (value) => `typeof ${value} === 'boolean'`,
  integer: (value) => `Number.isSafeInteger(${value})`,
  number: (value) => `typeof ${value} === 'number' && Math.abs(${value}) <= Number.MAX_SAFE_INTEGER`,
};

let serial = 0;

/**
 * The binder's loops, written out for one class, so that the engine sees one type at each step. It only finds that all
 * is well; whatever else it meets, it hands to `steps`. The source holds no names or values, only positions.
 * Gives nothing where the runtime forbids generated code.
 */
export function unrolledBinder<From>(
  shape: ObjectShape,
  slots: readonly Slot<From>[],
  steps: BindingSteps<From>,
): BindObject<From> | undefined {
  const each = (write: (slot: Slot<From>, at: number) => string, separator = '\n'): string =>
    slots.map(write).join(separator);
  const values = `[${each((_, at) => `v${at}`, ', ')}]`;
  // Equal sources would share what the engine learns about them, so each has a number.
  const source = `'use strict'; // ${serial++}
    const { take, construct, check, finish } = steps, Type = shape.type, targetName = Type.name;
    ${each(declarations)}
    return (from, run) => {
      const faultsBefore = run.faults.length;
      ${each(taking)}
      if (!run.mayConstruct(faultsBefore)) return finish(${values}, undefined, from, run);
      let object;
      try {
        ${assignsAll(shape, slots) ? `object = new Type(); ${each(assignment)}` : `object = construct(${values});`}
      } catch (error) {
        run.refuseConstruction(error);
        return finish(${values}, undefined, from, run);
      }
      ${each(checking)}
      return object;
    };`;
  try {
    return new Function('shape', 'slots', 'steps', source)(shape, slots, steps);
  } catch (error) {
    if ((error as Error).name === 'EvalError') return undefined;
    throw error;
  }
}

const declarations = ({ field }: Slot<never>, at: number): string =>
  `const { name: name${at}, property: property${at}, rules: rules${at} } = slots[${at}].field;` +
  field.rules
    .map((_, n) => `const { validator: validator${at}_${n}, constraints: constraints${at}_${n} } = rules${at}[${n}];`)
    .join('');

function taking({ field, isJsonMember }: Slot<never>, at: number): string {
  const isPlain = isJsonMember && !field.transformIn && !holdsValueObject(field.shape);
  const test = isPlain ? NEEDS_NO_CONVERSION[field.shape.kind]?.(`v${at}`) : undefined;
  if (!test) return `const v${at} = take(${at}, from, run);`;
  return `let v${at} = from[name${at}]; if (!(${test})) v${at} = take(${at}, from, run);`;
}

const assignsAll = ({ parameters }: ObjectShape, slots: readonly Slot<never>[]): boolean =>
  parameters !== 'object' && parameters.length === 0 && slots.every(({ field }) => !field.default?.assign);

const assignment = (_: unknown, at: number): string => `if (v${at} !== undefined) object[property${at}] = v${at};`;

function checking({ field }: Slot<never>, at: number): string {
  const check = `check(${at}, v${at}, object, from, run);`;
  if (!hasOnlyPlainRules(field)) return check;
  const verdicts = field.rules.map(
    (_, n) =>
      `validator${at}_${n}.validate(value, { targetName, property: property${at}, object, value, constraints: constraints${at}_${n} }) === true`,
  );
  if (verdicts.length === 0) return '';
  return `if (v${at} !== undefined && v${at} !== null) {
    let holds = false;
    try { const value = object[property${at}] ?? v${at}; holds = ${verdicts.join(' && ')}; } catch {}
    if (!holds) ${check}
  }`;
}

const hasOnlyPlainRules = ({ shape, conditions, rules }: Field): boolean =>
  conditions.length === 0 &&
  !holdsValueObject(shape) &&
  rules.every(
    ({ name, each, onlyIf, validator }) =>
      BUILT_IN_RULES.has(name) && name !== 'arrayUnique' && !each && !onlyIf && typeof validator !== 'function',
  );
