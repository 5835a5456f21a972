import type { Field, ScalarShape } from '../model/shape.js';
import type { BindingRun } from './binding-run.js';
import { mistyped, repeated, undecodable, unsafeNumber } from './complaints.js';
import { UNDECODABLE } from './text-pairs.js';
import { readBigint, readBoolean, readDate, readNumber } from './text-values.js';

/** Gives the typed value, or reports why not and gives a `Refused`. */
export type Convert = (raw: unknown, run: BindingRun) => unknown;

/** JSON carries its types. Text has to be read. */
export type Mode = 'json' | 'text';

const isExact = (value: number): boolean => Math.abs(value) <= Number.MAX_SAFE_INTEGER;

export function scalarConverter(shape: ScalarShape, field: Field, mode: Mode): Convert {
  const typed = typedConverter(shape, field);
  if (mode === 'json') return typed;
  const read = textReader(shape);
  return (raw, run) => {
    if (typeof raw === 'string') return typed(read(raw) ?? raw, run);
    if (raw === UNDECODABLE) return run.refuse(undecodable(field.name));
    return Array.isArray(raw) && raw.length > 1 ? run.refuse(repeated(field)) : typed(raw, run);
  };
}

function textReader({ kind, values }: ScalarShape): (text: string) => unknown {
  if (kind === 'number' || kind === 'integer') return readNumber;
  if (kind === 'boolean') return readBoolean;
  if (kind === 'any' && values) return (text) => values.find((value) => String(value) === text);
  return (text) => text;
}

function typedConverter(shape: ScalarShape, field: Field): Convert {
  const refuse = (run: BindingRun): unknown => run.refuse(mistyped(field, shape));
  switch (shape.kind) {
    case 'string':
      return (raw, run) => (typeof raw === 'string' ? raw : refuse(run));
    case 'boolean':
      return (raw, run) => (typeof raw === 'boolean' ? raw : refuse(run));
    case 'number':
    case 'integer': {
      const isWhole = shape.kind === 'integer';
      return (raw, run) => {
        if (typeof raw !== 'number' || Number.isNaN(raw)) return refuse(run);
        if (!isExact(raw)) return run.refuse(unsafeNumber(field));
        return isWhole && !Number.isInteger(raw) ? refuse(run) : raw;
      };
    }
    case 'date':
      return (raw, run) => {
        if (raw instanceof Date) return Number.isNaN(raw.getTime()) ? refuse(run) : raw;
        return (typeof raw === 'string' && readDate(raw, run.source === 'query')) || refuse(run);
      };
    case 'bigint':
      return (raw, run) => {
        if (typeof raw === 'bigint' || Number.isSafeInteger(raw)) return BigInt(raw as number);
        if (typeof raw !== 'number') return (typeof raw === 'string' ? readBigint(raw) : undefined) ?? refuse(run);
        const digits = run.writtenNumber();
        return (Number(digits) === raw ? readBigint(String(digits)) : undefined) ?? refuse(run);
      };
    case 'any':
      return (raw, run) => copyFreeForm(raw, field, run);
  }
}

/** Free-form data keeps all that was sent, but for a key that would change a prototype when it is merged. */
function copyFreeForm(raw: unknown, field: Field, run: BindingRun): unknown {
  if (typeof raw === 'number' && !isExact(raw)) return run.refuse(unsafeNumber(field));
  if (raw === UNDECODABLE) return run.refuse(undecodable(field.name));
  if (!Array.isArray(raw) && !isPlainObject(raw)) return raw;
  const copy = (member: unknown, step: string | number): unknown => {
    run.path.push(step);
    const value = copyFreeForm(member, field, run);
    run.path.pop();
    return value;
  };
  if (Array.isArray(raw)) return raw.map(copy);
  return Object.fromEntries(safeEntriesOf(raw).map(([key, member]) => [key, copy(member, key)]));
}

export const safeEntriesOf = (object: object): [string, unknown][] =>
  Object.entries(object).filter(([key]) => key !== '__proto__');

function isPlainObject(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}
