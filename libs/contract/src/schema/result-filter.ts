import { isObject } from '../../../support/src/index.js';
import { type Json, type Schema, setOwn } from '../document/openapi.js';
import type { Plan, Plans } from './plans.js';

type Filter = (value: unknown) => unknown;

/** Copies from a result what its schema declares, without `writeOnly` properties. It judges nothing else. */
export class ResultFilter {
  private readonly types = new WeakMap<Plan, readonly string[]>();

  constructor(private readonly plans: Plans) {}

  /** `free` filters an object about whose properties the schema says nothing. */
  keepDeclared(schema: Schema, result: unknown, free: Filter): unknown {
    return this.keep(this.plans.of(schema), result, free);
  }

  private keep(start: Plan, given: unknown, free: Filter): unknown {
    const value = plainOf(start.isFreeForm && !start.branches && isInstance(given) ? free(given) : given);
    if (typeof value !== 'object' || value === null) return value;
    const plan = start.branches ? this.widen(start, value) : start;
    // Sending an entity where its id is declared would leak it.
    const [types, type] = [this.typesOf(plan), Array.isArray(value) ? 'array' : 'object'];
    if (types.length > 0 && !types.includes(type)) {
      throw new TypeError(`The contract declares ${types.join(' or ')}, but the handler gave an ${type}.`);
    }
    if (Array.isArray(value)) return value.map((item, index) => this.keep(this.plans.ofItem(plan, index), item, free));

    const copy: Json = {};
    for (const [name, member] of plan.members) {
      const own = name in Object.prototype && !Object.hasOwn(value, name) ? undefined : (value as Json)[name];
      if (own === undefined || member.writeOnly) continue;
      setOwn(copy, name, this.keep((member.plan ??= this.plans.of(member.schema)), own, free));
    }
    for (const [key, own] of Object.entries(value)) {
      if (plan.members.has(key)) continue;
      const schemas = this.plans.schemasOfKey(plan.parts, key);
      const isDeclared = schemas.length > 0 ? schemas.some((schema) => schema !== false) : plan.isFreeForm;
      if (isDeclared) setOwn(copy, key, this.keep(this.plans.ofAll(schemas), own, free));
    }
    return copy;
  }

  /** Adds the alternative that the value's tag names or, with no tag, all that it could be. */
  private widen(start: Plan, value: object): Plan {
    for (let plan = start; ;) {
      const chosen = plan.choices.flatMap(({ tag, members }) => {
        const tagged = tag?.members.get(String((value as Json)[tag.property]));
        return tagged ? [tagged] : members;
      });
      const conditional = plan.parts.flatMap((it) =>
        [it.then ?? [], it.else ?? [], Object.values(it.dependentSchemas ?? {})].flat(),
      );
      const wider = this.plans.ofAll([...plan.parts, ...chosen, ...conditional]);
      if (wider.parts.length <= plan.parts.length) return plan;
      plan = wider;
    }
  }

  /** Each type that some part names. */
  private typesOf(plan: Plan): readonly string[] {
    if (!this.types.has(plan)) {
      const types = plan.parts.flatMap((part) => this.plans.schemas.typesOf(part));
      // An alternative that names no type allows all.
      const isOpen = plan.choices.some(({ members }) =>
        members.some((it) => this.plans.schemas.typesOf(it).length === 0),
      );
      this.types.set(plan, isOpen ? [] : [...new Set(types)]);
    }
    return this.types.get(plan)!;
  }
}

const isInstance = (value: unknown): boolean => isObject(value) && Object.getPrototypeOf(value) !== Object.prototype;

function plainOf(value: unknown): unknown {
  if (value instanceof Set) return [...value];
  if (value instanceof Map) return Object.fromEntries(value);
  return isObject(value) && typeof value.toJSON === 'function' ? value.toJSON() : value;
}
