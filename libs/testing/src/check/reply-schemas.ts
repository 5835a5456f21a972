import type { OpenAPIObject } from '@nestjs/swagger';
import { Ajv2020, type ErrorObject, type ValidateFunction } from 'ajv/dist/2020.js';
import formats from 'ajv-formats';

type Json = Record<string, unknown>;

const MAX_FAULTS = 20;

const isObject = (value: unknown): value is Json => typeof value === 'object' && value !== null;

/** Judges values by the schemas of one document, as they hold for a reply. */
export class ReplySchemas {
  private readonly ajv = new Ajv2020({ strict: false, allErrors: true, logger: false, code: { regExp: toRegExp } });
  private readonly compiled = new Map<unknown, ValidateFunction>();

  constructor(private readonly document: OpenAPIObject) {
    formats.default(this.ajv);
    this.ajv.addSchema({ components: { schemas: forReplies(document.components?.schemas ?? {}) } }, 'document');
  }

  /** What a Reference Object leads to, or the object itself. */
  resolve<T>(node: unknown): T | undefined {
    if (!isObject(node) || typeof node.$ref !== 'string') return node as T | undefined;
    const steps = node.$ref.split('/').slice(1);
    const keys = steps.map((step) => decodeURIComponent(step).replaceAll('~1', '/').replaceAll('~0', '~'));
    return this.resolve(keys.reduce<unknown>((owner, key) => (owner as Json | undefined)?.[key], this.document));
  }

  /** Names places and rules, but no value: in a running app this goes to the log. */
  faultsOf(schema: unknown, value: unknown, label: string): string[] {
    if (!this.compiled.has(schema)) this.compiled.set(schema, this.ajv.compile(forReplies(schema) as Json));
    const validate = this.compiled.get(schema)!;
    if (validate(value)) return [];
    return [...new Set(validate.errors!.map((error) => label + faultOf(error)))].slice(0, MAX_FAULTS);
  }
}

function faultOf({ instancePath, keyword, message, params }: ErrorObject): string {
  if (keyword === 'false schema') return `${instancePath} must not be sent`;
  if (keyword === 'additionalProperties') return `${instancePath}/${params.additionalProperty} is not documented`;
  return `${instancePath} ${message}${keyword === 'enum' ? ` ${JSON.stringify(params.allowedValues)}` : ''}`;
}

/** A copy in which a `writeOnly` property is forbidden and not required, and references lead into the document. */
function forReplies(node: unknown): unknown {
  if (Array.isArray(node)) return node.map(forReplies);
  if (!isObject(node)) return node;
  const copy = Object.fromEntries(Object.entries(node).map(([key, member]) => [key, forReplies(member)]));
  if (typeof copy.$ref === 'string' && copy.$ref.startsWith('#')) copy.$ref = `document${copy.$ref}`;
  const { properties } = copy;
  if (!isObject(properties)) return copy;
  for (const [name, property] of Object.entries(properties)) {
    if (!isObject(property) || property.writeOnly !== true) continue;
    properties[name] = false;
    if (Array.isArray(copy.required)) copy.required = copy.required.filter((required) => required !== name);
  }
  return copy;
}

/** A pattern from `@Matches` may hold escapes that the Unicode flag forbids. */
function toRegExp(pattern: string, flags: string): RegExp {
  try {
    return new RegExp(pattern, flags);
  } catch {
    return new RegExp(pattern);
  }
}
toRegExp.code = 'toRegExp';
