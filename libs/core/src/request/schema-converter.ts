import { isObject } from '../../../support/src/index.js';
import type { SchemaIssue } from '../declare/matches-schema.decorator.js';
import { JsonSchemaGuide } from '../model/json-schema-guide.js';
import type { Field, SchemaShape } from '../model/shape.js';
import type { PathStep } from '../problem/violations-exception.js';
import { type BindingRun, Refused } from './binding-run.js';
import { missing, repeated, unknownKey } from './complaints.js';
import { embeddedJsonIn, itemsIn, type Separator } from './sent-values.js';
import { type Convert, type Mode, scalarConverter } from './scalar-converters.js';
import { SchemaAnswers } from './schema-answers.js';
import { faultOf } from './standard-schema-issues.js';
import { readBoolean, readNumber } from './text-values.js';

/** Has a Standard Schema judge a value, and gives its output. */
export function schemaConverter(
  shape: SchemaShape,
  field: Field,
  mode: Mode,
  refusesUnknownKeys: boolean,
  separator?: Separator,
): Convert {
  const guide = new JsonSchemaGuide(shape.input);
  // Refuses rounded numbers and drops "__proto__", as for all other data.
  const copy = scalarConverter({ kind: 'any' }, field, 'json');
  const isSingle = guide.types.size > 0 && !guide.types.has('array') && !guide.types.has('object');

  return (raw, run) => {
    if (mode === 'text' && isSingle && Array.isArray(raw) && raw.length > 1) return run.refuse(repeated(field));
    const faultsBefore = run.faults.length;
    const value = copy(mode === 'text' ? fromText(raw, guide, run, separator) : raw, run);
    if (run.faults.length > faultsBefore || run.isFull) return new Refused();
    const result = (run.answers ??= new SchemaAnswers()).of(() => shape.validate(value));
    if (!result) return new Refused();
    for (const issue of result.issues ?? []) reportIssue(issue, value, field, run);
    if (refusesUnknownKeys && run.source !== 'claim' && !result.issues) refuseUndeclared(value, guide, run);
    return result.issues ? new Refused() : result.value;
  };
}

/** Gives text the types that the schema asks for. What cannot be read stays as it is, for the schema to refuse. */
export function fromText(raw: unknown, guide: JsonSchemaGuide, run: BindingRun, separator?: Separator): unknown {
  const { types } = guide;
  if (types.size === 0 || raw === undefined || (typeof raw === 'string' && guide.takesText(raw))) return raw;
  if (raw === '') return undefined;
  const json = types.has('object') ? embeddedJsonIn(raw, '{', run) : undefined;
  if (json) return json;
  if (isObject(raw) && types.has('object')) {
    const read = (name: string, member: unknown, inner = guide.member(name)) =>
      inner ? fromText(member, inner, run) : member;
    const entries = Object.entries(raw).map(([name, member]) => [name, read(name, member)]);
    return Object.fromEntries(entries.filter(([, member]) => member !== undefined));
  }
  if (typeof raw === 'string') {
    const number = types.has('number') || types.has('integer') ? readNumber(raw) : undefined;
    const single = number ?? (types.has('boolean') ? readBoolean(raw) : undefined);
    if (single !== undefined) return single;
  }
  if (!types.has('array')) return raw;
  const list = guide.item(0).types.has('object') ? embeddedJsonIn(raw, '[', run) : undefined;
  return list ?? itemsIn(raw, separator)?.map((item, index) => fromText(item, guide.item(index), run)) ?? raw;
}

function reportIssue(issue: SchemaIssue, value: unknown, field: Field, run: BindingRun): void {
  const { steps, unknownKeys, ...complaint } = faultOf(issue);
  const path = [...run.path, ...steps];
  if (unknownKeys) return unknownKeys.forEach((key) => run.report(unknownKey(), run.source, [...path, key]));
  const owner = steps.slice(0, -1).reduce((at: unknown, step) => Object(at)[step], value);
  const name = steps.at(-1);
  const isMissing = typeof name === 'string' && isObject(owner) && !Object.hasOwn(owner, name);
  if (!isMissing || complaint.type === 'custom') return run.report(complaint, run.source, path);
  const usual = missing({ ...field, name, rules: [] });
  // The libraries' own messages all start so. Any other is the user's.
  run.report(complaint.title.startsWith('Invalid ') ? usual : { ...usual, title: complaint.title }, run.source, path);
}

function refuseUndeclared(value: unknown, guide: JsonSchemaGuide, run: BindingRun): void {
  if (typeof value !== 'object' || value === null) return;
  const entries: Iterable<[PathStep, unknown]> = Array.isArray(value) ? value.entries() : Object.entries(value);
  for (const [step, member] of entries) {
    const inner = typeof step === 'number' ? guide.item(step) : guide.member(step);
    run.path.push(step);
    if (inner) refuseUndeclared(member, inner, run);
    else run.report(unknownKey());
    run.path.pop();
  }
}
