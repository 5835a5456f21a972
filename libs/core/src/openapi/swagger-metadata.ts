import type { Class } from '../declare/class.js';
import type { Route } from './description.js';
import type { PlainRoute } from './plain-document.js';
import type { Schema } from './rule-keywords.js';

const IN_THE_OBJECT = /^swagger\/api(Response|Parameters|Callbacks|ExtraModels)$/;
const READ_ON_METHODS = /^swagger\/api(IncludeEndpoint|Webhook)$/;

const define = (key: string, value: unknown, target: object): void =>
  Reflect.defineMetadata(`swagger/${key}`, value, target);

/** Swagger first asks whether a controller is excluded. That is the moment to write the rest, if `shown` gives any. */
export function describeWhenScanned(route: Route, shown: () => PlainRoute | undefined): void {
  const isExcluded = (): boolean => {
    const plain = shown();
    if (plain) describeToSwagger(route, plain);
    return !plain;
  };
  define('apiExcludeController', Object.defineProperty([], 0, { get: isExcluded }), route.plan.type);
}

/** Writes an operation where `SwaggerModule.createDocument` looks, as Swagger's own decorators would. */
function describeToSwagger({ plan: { type, handler } }: Route, { described, carriers }: PlainRoute): void {
  const { object, leftOver } = described;
  const { parameters, responses, ...members } = object;
  // The generated class has copies of the command's decorators, which are in `object` by now.
  for (const key of Reflect.getOwnMetadataKeys(type)) {
    if (typeof key !== 'string') continue;
    if (IN_THE_OBJECT.test(key)) Reflect.deleteMetadata(key, type);
    else if (READ_ON_METHODS.test(key)) Reflect.defineMetadata(key, Reflect.getMetadata(key, type), handler);
  }
  define('apiOperation', members, handler);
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
