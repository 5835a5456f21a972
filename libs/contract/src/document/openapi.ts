// The parts of an OpenAPI 3.1 document that are read here. Once it is loaded, only schemas have a `$ref`.

export type Json = Record<string, unknown>;

export type Schema = SchemaObject | boolean;

export interface SchemaObject {
  [keyword: string]: unknown;
  $ref?: string;
  type?: string | string[];
  format?: string;
  enum?: unknown[];
  title?: string;
  description?: string;
  properties?: Record<string, Schema>;
  patternProperties?: Record<string, Schema>;
  dependentSchemas?: Record<string, Schema>;
  additionalProperties?: Schema;
  unevaluatedProperties?: Schema;
  required?: string[];
  items?: Schema;
  prefixItems?: Schema[];
  allOf?: Schema[];
  oneOf?: Schema[];
  anyOf?: Schema[];
  if?: Schema;
  then?: Schema;
  else?: Schema;
  discriminator?: { propertyName: string; mapping?: Record<string, string> };
}

export interface Serialization {
  style?: string;
  explode?: boolean;
  'x-collectionFormat'?: string;
}

export interface MediaType {
  schema?: Schema;
  encoding?: Record<string, Serialization & { contentType?: string }>;
}

export type Content = Record<string, MediaType>;

export const PLACES = ['path', 'query', 'header', 'cookie'] as const;

export type Place = (typeof PLACES)[number];

export interface Parameter extends Serialization {
  name: string;
  in: Place;
  required?: boolean;
  description?: string;
  deprecated?: boolean;
  schema?: Schema;
  content?: Content;
}

export interface Server {
  url: string;
  variables?: Record<string, { default: string }>;
}

export type SecurityRequirement = Record<string, string[]>;

export interface SecurityScheme extends Json {
  type: string;
  scheme?: string;
}

export interface ResponseObject {
  description?: string;
  headers?: Json;
  content?: Content;
}

export interface OperationObject extends Json {
  operationId?: string;
  summary?: string;
  description?: string;
  deprecated?: boolean;
  tags?: string[];
  servers?: Server[];
  parameters?: Parameter[];
  requestBody?: { required?: boolean; description?: string; content: Content };
  responses?: Record<string, ResponseObject>;
  security?: SecurityRequirement[];
}

/** Without TRACE, which Nest cannot route. */
export const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch'] as const;

export type PathItem = Pick<OperationObject, 'servers' | 'parameters' | 'summary' | 'description'> & {
  [Method in (typeof METHODS)[number]]?: OperationObject;
};

export interface OpenApiDocument extends Json {
  info: { title: string; version: string };
  servers?: Server[];
  paths?: Record<string, PathItem>;
  security?: SecurityRequirement[];
  components?: { schemas?: Record<string, Schema>; securitySchemes?: Record<string, SecurityScheme> };
}

export const SCHEMAS = '#/components/schemas/';

export const stepsOf = (pointer: string): string[] =>
  pointer
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));

/** Follows own members only, so that a step such as `constructor` finds nothing. */
export const valueAt = (root: unknown, steps: readonly string[]): unknown =>
  steps.reduce((value, step) => (Object.hasOwn(Object(value), step) ? (value as Json)[step] : undefined), root);

/** Sets a member, be its name `__proto__`. */
export function setOwn(owner: object, key: string, value: unknown): void {
  if (key !== '__proto__') (owner as Json)[key] = value;
  else Object.defineProperty(owner, key, { value, enumerable: true, writable: true, configurable: true });
}
