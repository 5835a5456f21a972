import type { ValidationArguments, ValidatorConstraintInterface } from 'class-validator';
import type { Class } from '../declare/class.js';
import type { Field, Rule } from '../model/shape.js';
import { type BindingRun, Refused } from './binding-run.js';
import { complaintOf, missing } from './complaints.js';
import { viewFor } from './judged-values.js';

/** Gives the instance that Nest built for a user's constraint class. */
export type ConstraintLookup = (type: Class) => ValidatorConstraintInterface;

/** Judges one field of a built object. `taken` is its value before the constructor saw it. */
export type Check = (value: unknown, owner: object, run: BindingRun, taken?: unknown) => void;

/** The field's conditions and rules, with class-validator's meaning. Absent where there is nothing to check. */
export function checkOf(field: Field, targetName: string, constraintOf: ConstraintLookup): Check | undefined {
  const { conditions } = field;
  const checks = field.rules.map((rule) => {
    const validator = typeof rule.validator === 'function' ? constraintOf(rule.validator) : rule.validator;
    return ruleCheck(rule, validator, field, targetName);
  });
  if (checks.length === 0 && conditions.length === 0) return undefined;

  return (value, owner, run, taken) => {
    try {
      for (const condition of conditions) if (!condition(owner, value)) return;
      if (value === undefined) run.report(missing(field));
      else for (const check of checks) check(value, owner, run);
      run.postponed?.resume(taken);
    } catch (error) {
      run.thrown ??= { error };
    }
  };
}

function ruleCheck(rule: Rule, validator: ValidatorConstraintInterface, field: Field, targetName: string): Check {
  const { constraints, each, onlyIf } = rule;
  const { property } = field;

  const view = viewFor(rule, field.shape);

  const judge = (value: unknown, args: ValidationArguments, run: BindingRun): void => {
    const verdict = verdictOf(validator, view ? view(value) : value, args);
    if (verdict === true) return;
    if (!verdict) return run.report(complaintOf(rule, validator, field, args));
    const { source } = run;
    const path = [...run.path];
    const settled = Promise.resolve(verdict)
      .then((isValid) => isValid || run.report(complaintOf(rule, validator, field, args), source, path))
      .catch((error: unknown) => (run.thrown ??= { error }));
    (run.pending ??= []).push(settled);
  };

  return (value, object, run) => {
    if (run.isFull || (onlyIf && !onlyIf(object, value))) return;
    const args = { targetName, property, object, value, constraints };
    const entries = each ? entriesOf(value) : undefined;
    if (!entries) return judge(value, args, run);
    for (const [step, item] of entries) {
      if (run.isFull) return;
      if (item instanceof Refused) continue;
      run.path.push(step);
      try {
        judge(item, args, run);
      } finally {
        run.path.pop();
      }
    }
  };
}

function verdictOf(validator: ValidatorConstraintInterface, value: unknown, args: ValidationArguments) {
  try {
    return validator.validate(value, args);
  } catch (error) {
    // Built-in constraints throw on half a surrogate pair, and on a member named hasOwnProperty or toString.
    const isInline = validator.constructor.name === 'CustomConstraint';
    if (isInline && /^(URI|Type)Error$/.test((error as Error | undefined)?.name ?? '')) return false;
    throw error;
  }
}

function entriesOf(value: unknown): Iterable<[string | number, unknown]> | undefined {
  if (Array.isArray(value) || value instanceof Map) return value.entries();
  return value instanceof Set ? [...value].entries() : undefined;
}
