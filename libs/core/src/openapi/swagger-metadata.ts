import type { Class } from '../declare/class.js';
import type { DescribedRoute, Route } from './description.js';
import type { Schema } from './rule-keywords.js';

const define = (key: string, value: unknown, target: object): void =>
  Reflect.defineMetadata(`swagger/${key}`, value, target);

/** Writes an operation where `SwaggerModule.createDocument` looks, as Swagger's own decorators would. */
export function describeToSwagger(
  { operation, plan: { type, handler } }: Route,
  described: DescribedRoute | undefined,
  carriers: readonly Class[] = [],
): void {
  define('apiExcludeController', [!described], type);
  if (!described) return;
  const { object, leftOver } = described;
  const { parameters, responses, ...members } = object;
  // The generated class has copies of the command's decorators, which are in `object` by now.
  for (const key of ['apiResponse', 'apiParameters', 'apiCallbacks', 'apiExtraModels']) define(key, undefined, type);
  for (const key of ['apiIncludeEndpoint', 'apiWebhook']) {
    define(key, Reflect.getMetadata(`swagger/${key}`, operation.message), handler);
  }
  // With no list at all, Swagger would tag the operation with its class's name.
  define('apiOperation', { tags: [], ...members }, handler);
  define('apiResponse', { ...responses, ...leftOver?.responses }, handler);
  define('apiExtraModels', [...carriers, ...(leftOver?.models ?? [])], handler);

  // Swagger drops `$ref` and moves `example` in a method's parameters, but takes a class's headers as they are.
  const asTheyAre = parameters.some((parameter) => '$ref' in parameter || 'example' in parameter);
  define('apiHeaders', asTheyAre ? parameters : undefined, type);
  define('apiParameters', [...(asTheyAre ? [] : parameters), ...(leftOver?.parameters ?? [])], handler);
}

export const excludeFromSwagger = (handler: object, disable: boolean): void =>
  define('apiExcludeEndpoint', { disable }, handler);

/** Swagger makes components only from classes. This one's "extensions" are the whole schema. */
export function carrierOf(name: string, schema: Schema): Class {
  const carrier = class {};
  define('apiSchema', [{ name }], carrier);
  define('apiExtension', { type: undefined, properties: undefined, ...schema }, carrier);
  return carrier;
}
