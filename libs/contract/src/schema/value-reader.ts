import { Upload } from '../../../core/src/index.js';
import { isObject } from '../../../support/src/index.js';
import { type Json, type Schema, setOwn } from '../document/openapi.js';
import * as faults from './faults.js';
import type { Plan, Plans } from './plans.js';
import { type Choice, jsonTypeOf } from './schemas.js';

export type Step = string | number;

/** Takes a fault. With `false`, it has had enough. */
export type Report = (fault: faults.Fault, steps: readonly Step[]) => boolean;

const STOP: Report = () => false;

/**
 * Checks one request's values against their schemas, and gives them with defaults and without unknown or read-only keys.
 *
 * Ajv judges each value, but the way down is taken here. Ajv alone cannot drop keys under `allOf` or `oneOf`, cannot
 * stop at a number of faults, and takes exponential time on a recursive `oneOf`.
 */
export class ValueReader {
  private steps: Step[] = [];
  private hasStopped = false;
  private verdicts?: Map<Plan, Map<unknown, boolean>>;

  constructor(
    private readonly plans: Plans,
    private report: Report,
    private readonly refusesUnknown: boolean,
    /** The value was sent as text, where a key that comes twice makes a list. */
    private readonly isText = false,
  ) {}

  read(schema: Schema, value: unknown, steps: readonly Step[]): unknown {
    this.steps = [...steps];
    return this.readValue(this.plans.of(schema), value);
  }

  private readValue(start: Plan, value: unknown): unknown {
    if (this.hasStopped || value instanceof Upload) return value;
    if (typeof value === 'symbol') return this.fail(faults.UNDECODABLE);
    const plan = start.branches ? this.settle(start, value) : start;
    if (!plan) return value;
    const isRepeated = this.isText && Array.isArray(value) && value.length > 1;
    for (const validate of plan.validators) {
      if (validate(value)) continue;
      const mistyped = validate.errors!.find(({ keyword }) => keyword === 'type');
      if (mistyped && isRepeated) return this.fail(faults.REPEATED);
      if (mistyped) return this.fail(faults.mistyped([mistyped.params.type].flat(), value));
      for (const error of validate.errors!) this.fail(faults.faultOf(error));
    }
    if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) this.fail(faults.UNSAFE);
    for (const refused of plan.refusals) if (this.fits(this.plans.of(refused), value)) this.fail(faults.FORBIDDEN);
    if (Array.isArray(value)) return this.readList(plan, value);
    return isObject(value) ? this.readObject(plan, value) : value;
  }

  private readObject(plan: Plan, value: Json): Json {
    const copy: Json = {};
    for (const [name, member] of plan.members) {
      if (member.readOnly) continue;
      if (!Object.hasOwn(value, name)) {
        if (member.required) this.fail(faults.MISSING, name);
        else if (member.default != null) setOwn(copy, name, copyOf(member.default));
      } else if (member.isBarred) this.fail(faults.UNKNOWN, name);
      else setOwn(copy, name, this.readAt(name, (member.plan ??= this.plans.of(member.schema)), value[name]));
    }
    for (const key of Object.keys(value)) {
      if (this.hasStopped) break;
      for (const { propertyNames } of plan.parts) {
        if (propertyNames !== undefined && !this.fits(this.plans.of(propertyNames as Schema), key))
          this.fail(faults.BAD_NAME, key);
      }
      if (plan.members.has(key)) continue;
      const schemas = this.plans.schemasOfKey(plan.parts, key);
      const isUnknown = schemas.length === 0 && !plan.isFreeForm;
      if (schemas.includes(false) || (isUnknown && this.refusesUnknown && this.report !== STOP))
        this.fail(faults.UNKNOWN, key);
      // A careless merge in a handler would turn such a key into a prototype.
      else if (!isUnknown && key !== '__proto__') copy[key] = this.readAt(key, this.plans.ofAll(schemas), value[key]);
    }
    return copy;
  }

  private readList(plan: Plan, value: unknown[]): unknown[] {
    const copy: unknown[] = [];
    for (let index = 0; index < value.length && !this.hasStopped; index++) {
      copy.push(this.readAt(index, this.plans.ofItem(plan, index), value[index]));
    }
    // Ajv compares each pair of items, which a long list would turn into minutes.
    if (plan.isUnique && new Set(value.map(fingerprintOf)).size < value.length) this.fail(faults.NOT_UNIQUE);
    for (const { contains, minContains = 1, maxContains = Infinity } of plan.parts as Record<string, never>[]) {
      if (contains === undefined) continue;
      const count = value.filter((item) => this.fits(this.plans.of(contains), item)).length;
      if (count < minContains || count > maxContains) this.fail(faults.miscounted(minContains, maxContains));
    }
    return copy;
  }

  private readAt(step: Step, plan: Plan, value: unknown): unknown {
    if (this.report === STOP && typeof value === 'object') return this.fits(plan, value) || this.fail(faults.FORBIDDEN);
    this.steps.push(step);
    const result = this.readValue(plan, value);
    this.steps.pop();
    return result;
  }

  /** Adds the schemas that the value brings into play. Undefined, after a fault, if it fits no alternative. */
  private settle(start: Plan, value: unknown): Plan | undefined {
    const done = new Set<object>();
    for (let plan = start; ;) {
      const added: Schema[] = [];
      for (const choice of plan.choices) {
        if (done.has(choice)) continue;
        done.add(choice);
        const chosen = this.choose(choice, value);
        if (!chosen) return undefined;
        added.push(...chosen);
      }
      for (const part of plan.parts) {
        if (done.has(part)) continue;
        done.add(part);
        const branch =
          part.if === undefined ? undefined : this.fits(this.plans.of(part.if), value) ? part.then : part.else;
        if (branch !== undefined) added.push(branch);
        for (const [name, schema] of Object.entries(part.dependentSchemas ?? {})) {
          if (isObject(value) && Object.hasOwn(value, name)) added.push(schema);
        }
      }
      if (added.length === 0) return plan;
      plan = this.plans.ofAll([...added, ...plan.parts]);
    }
  }

  private choose({ keyword, members, tag }: Choice, value: unknown): readonly Schema[] | undefined {
    if (tag && isObject(value)) {
      const sent = value[tag.property];
      const member = typeof sent === 'object' ? undefined : tag.members.get(String(sent));
      return member ? [member] : this.fail(faults.notAmong([...tag.members.keys()]), tag.property);
    }
    const fitting = members.filter((member) => this.fits(this.plans.of(member), value));
    if (fitting.length > 1 && keyword === 'oneOf') return this.fail(faults.AMBIGUOUS);
    if (fitting.length > 0) return fitting;
    // Where only one alternative can have been meant, its faults say more than "none fits".
    const meant = this.report === STOP ? [] : members.filter((member) => this.resembles(member, value));
    if (meant.length !== 1) return this.fail(faults.noAlternative(keyword));
    const { report } = this;
    let hasReported = false;
    this.report = (...fault) => {
      hasReported = true;
      return report(...fault);
    };
    // A schema that holds itself as an alternative would come back here.
    const plan = this.plans.of(meant[0]);
    if (!plan.choices.some((inner) => !inner.tag)) this.readValue(plan, value);
    this.report = report;
    return hasReported ? undefined : this.fail(faults.noAlternative(keyword));
  }

  private resembles(schema: Schema, value: unknown): boolean {
    const { schemas } = this.plans;
    const [types, type] = [schemas.typesOf(schema), jsonTypeOf(value)];
    if (types.length > 0 && !types.includes(type) && !(type === 'integer' && types.includes('number'))) return false;
    if (!isObject(value)) return true;
    return [...this.plans.of(schema).members].every(([name, member]) => {
      const values = schemas.valuesOf(member.schema);
      return values?.length !== 1 || values[0] === value[name];
    });
  }

  /** Whether the value is valid. The verdict is kept, so no value is judged twice by one plan. */
  private fits(plan: Plan, value: unknown): boolean {
    this.verdicts ??= new Map();
    const verdicts = this.verdicts.get(plan) ?? this.verdicts.set(plan, new Map()).get(plan)!;
    if (!verdicts.has(value)) {
      const { report, hasStopped } = this;
      // Stands while the value is judged, for a schema that holds itself as an alternative.
      verdicts.set(value, false);
      [this.report, this.hasStopped] = [STOP, false];
      this.readValue(plan, value);
      verdicts.set(value, !this.hasStopped);
      [this.report, this.hasStopped] = [report, hasStopped];
    }
    return verdicts.get(value)!;
  }

  private fail(fault: faults.Fault, step?: Step): undefined {
    this.hasStopped ||= !this.report(fault, step === undefined ? this.steps : [...this.steps, step]);
    return undefined;
  }
}

export const copyOf = (value: unknown): unknown =>
  typeof value === 'object' ? JSON.parse(JSON.stringify(value)) : value;

const fingerprintOf = (item: unknown): string =>
  JSON.stringify(item, (_key, value: unknown) =>
    isObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value,
  );
