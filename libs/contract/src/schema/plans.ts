import type { ValidateFunction } from 'ajv';
import { BoundedMap } from '../../../support/src/index.js';
import type { Schema, SchemaObject } from '../document/openapi.js';
import { type Ajv, type AjvKit, toRegExp } from './ajv.js';
import { allOf, type Choice, type Schemas } from './schemas.js';

/** The keywords that judge a value without looking at a subschema. */
const OWN_KEYWORDS =
  `type enum const format pattern minLength maxLength minimum maximum exclusiveMinimum exclusiveMaximum
  multipleOf minItems maxItems minProperties maxProperties dependentRequired`.split(/\s+/);

/** An object's named property. */
export interface Member {
  readonly schema: Schema;
  readonly required: boolean;
  readonly readOnly: boolean;
  readonly writeOnly: boolean;
  readonly default: unknown;
  /** A part with `additionalProperties: false` does not name it. */
  readonly isBarred: boolean;
  plan?: Plan;
}

/** What must hold for one value, worked out once from all the schemas that apply to it. */
export interface Plan {
  readonly parts: readonly SchemaObject[];
  readonly validators: readonly ValidateFunction[];
  readonly choices: readonly Choice[];
  /** Whether the value itself decides on further schemas. */
  readonly branches: boolean;
  readonly members: ReadonlyMap<string, Member>;
  /** It says nothing about properties, so all of them are kept. */
  readonly isFreeForm: boolean;
  readonly refusals: readonly Schema[];
  readonly prefixLength: number;
  readonly isUnique: boolean;
  items?: Plan;
}

/** Makes plans on first use, so that a large document costs the boot nothing here. */
export class Plans {
  private readonly ids = new Map<SchemaObject, number>();
  private readonly byParts = new BoundedMap<string, Plan>(50_000);
  private readonly bySchema = new WeakMap<SchemaObject, Plan>();
  private readonly validators = new Map<string, ValidateFunction>();
  private readonly patterns = new Map<string, RegExp>();
  private readonly ajv: Ajv;

  constructor(
    readonly schemas: Schemas,
    { Ajv, addFormats }: AjvKit,
  ) {
    const regExp = Object.assign((pattern: string) => toRegExp(pattern), { code: 'toRegExp' });
    this.ajv = new Ajv({
      allErrors: true,
      strict: false,
      strictNumbers: true,
      meta: false,
      validateSchema: false,
      logger: false,
      ownProperties: true,
      multipleOfPrecision: 6,
      code: { regExp },
    });
    addFormats(this.ajv);
    // The expression that ajv-formats has for it takes exponential time on some input.
    this.ajv.addFormat('url', (text: string) => URL.canParse(text));
  }

  of(schema: Schema): Plan {
    if (typeof schema === 'boolean') return this.ofAll([schema]);
    if (!this.bySchema.has(schema)) this.bySchema.set(schema, this.ofAll([schema]));
    return this.bySchema.get(schema)!;
  }

  ofAll(schemas: readonly Schema[]): Plan {
    const parts = [...new Set(schemas.flatMap((schema) => this.schemas.partsOf(schema)))];
    // An `allOf` that was only put together to hold others has no identity worth keeping.
    const own = parts.filter((part) => !part.allOf || Object.keys(part).length > 1);
    const key = own.map((part) => this.ids.get(part) ?? this.ids.set(part, this.ids.size).size - 1).join();
    return this.byParts.get(key) ?? this.byParts.set(key, this.build(parts));
  }

  /** What each part says about the property `key`. */
  schemasOfKey(parts: readonly SchemaObject[], key: string): Schema[] {
    const found = parts.flatMap<Schema>(({ properties = {}, patternProperties = {}, additionalProperties }) => {
      const matching = Object.entries(patternProperties).filter(([pattern]) => this.patternOf(pattern).test(key));
      const own = [...(Object.hasOwn(properties, key) ? [properties[key]] : []), ...matching.map(([, it]) => it)];
      return own.length > 0 ? own : (additionalProperties ?? []);
    });
    return found.length > 0 ? found : parts.flatMap<Schema>((part) => part.unevaluatedProperties ?? []);
  }

  ofItem(plan: Plan, index: number): Plan {
    if (index >= plan.prefixLength && plan.items) return plan.items;
    const found = plan.parts.flatMap<Schema>((part) => part.prefixItems?.[index] ?? part.items ?? []);
    const rest = plan.parts.flatMap<Schema>((part) => (part.unevaluatedItems as Schema | undefined) ?? []);
    const item = this.ofAll(found.length > 0 ? found : rest);
    return index < plan.prefixLength ? item : (plan.items = item);
  }

  private build(parts: readonly SchemaObject[]): Plan {
    const { schemas } = this;
    const choices = schemas.choicesOf(parts);
    const required = new Set(parts.flatMap((part) => part.required ?? []));
    const named = parts.toReversed().flatMap((part) => Object.keys(part.properties ?? {}));
    const tags = choices.flatMap(({ tag }) => tag?.property ?? []);
    const members = [...new Set([...named, ...required, ...tags])].map((name): [string, Member] => {
      const found = this.schemasOfKey(parts, name);
      const schema = allOf(found);
      const [readOnly, writeOnly] = ['readOnly', 'writeOnly'].map((it) => schemas.keyword(schema, it) === true);
      const isBarred = found.includes(false);
      return [
        name,
        {
          schema,
          required: required.has(name),
          readOnly,
          writeOnly,
          default: schemas.keyword(schema, 'default'),
          isBarred,
        },
      ];
    });
    return {
      parts,
      validators: [...new Set(parts.flatMap((part) => this.validatorOf(part) ?? []))],
      choices,
      branches: choices.length > 0 || parts.some((part) => part.if !== undefined || part.dependentSchemas),
      members: new Map(members),
      isFreeForm: named.length === 0 && !parts.some((part) => part.patternProperties),
      refusals: parts.flatMap<Schema>((part) => (part.not as Schema | undefined) ?? []),
      prefixLength: Math.max(0, ...parts.map((part) => part.prefixItems?.length ?? 0)),
      isUnique: parts.some((part) => part.uniqueItems === true),
    };
  }

  private validatorOf(part: SchemaObject): ValidateFunction | undefined {
    const own = OWN_KEYWORDS.filter((keyword) => part[keyword] !== undefined).map((it) => [it, part[it]]);
    if (own.length === 0) return undefined;
    const key = JSON.stringify(own);
    if (!this.validators.has(key)) {
      this.validators.set(key, this.ajv.compile(part.enum?.length === 0 ? false : Object.fromEntries(own)));
    }
    return this.validators.get(key);
  }

  private patternOf(pattern: string): RegExp {
    if (!this.patterns.has(pattern)) this.patterns.set(pattern, toRegExp(pattern));
    return this.patterns.get(pattern)!;
  }
}
