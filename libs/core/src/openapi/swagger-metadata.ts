import type { Class } from '../declare/class.js';
import type { OperationAdditions } from '../extensions.js';
import type { Operation } from '../model/operation.js';
import type { Settings } from '../options.js';
import { parametersOf, requestBodyOf } from './request-description.js';
import { type Responses, responsesOf } from './responses.js';
import type { Schema } from './rule-keywords.js';
import type { Schemas } from './schemas.js';

const carriers = new WeakMap<Schema, Class>();

/** Writes an operation where `SwaggerModule.createDocument` looks, as Swagger's own decorators would. */
export function describeToSwagger(
  { type, handler }: { type: Class; handler: object },
  operation: Operation,
  additions: OperationAdditions,
  schemas: Schemas,
  settings: Settings,
): void {
  const { operationId, options, message } = operation;
  const declared = <T>(key: string): T | undefined => Reflect.getMetadata(`swagger/${key}`, message);
  const define = (key: string, value: unknown, target = handler): void =>
    Reflect.defineMetadata(`swagger/${key}`, value, target);

  const parameters = [...parametersOf(operation, schemas), ...(additions.parameters ?? [])];
  const requestBody = requestBodyOf(operation, schemas);
  const responses = responsesOf(operation, additions, schemas, settings);
  const { summary, description } = options;
  const members = Object.entries({ operationId, summary, description, requestBody });

  define('apiOperation', Object.fromEntries(members.filter(([, value]) => value !== undefined)));
  if (parameters.length > 0) define('apiParameters', parameters);
  define('apiResponse', mergeResponses(responses, declared('apiResponse') ?? {}));
  define('apiResponse', undefined, type);
  if (additions.security && !declared('apiSecurity')) define('apiSecurity', additions.security);
  const tags = [...(options.tags ?? []), ...(declared<string[]>('apiUseTags') ?? [])];
  define('apiUseTags', tags.length > 0 ? tags : [defaultTagOf(operation)], type);
  const used = [...schemas.usedBy([parameters, requestBody, responses])];
  define(
    'apiExtraModels',
    used.map((name) => carrierOf(name, schemas.components.get(name)!)),
  );
}

const defaultTagOf = ({ path }: Operation): string => /\/([^/{}]+)(?=\/|$)/.exec(path)?.[1] ?? 'default';

/** `@ApiResponse` on the command wins. One that only describes keeps our schema. */
function mergeResponses(ours: Responses, theirs: Responses): Responses {
  const merged = { ...ours };
  for (const [status, response] of Object.entries(theirs)) {
    const hasOwnSchema = response.type ?? response.schema ?? response.content;
    merged[status] = hasOwnSchema
      ? response
      : { ...ours[status], ...response, description: response.description || ours[status]?.description || '' };
  }
  return merged;
}

/** Swagger makes components only from classes. This one's "extensions" are the whole schema. */
function carrierOf(name: string, schema: Schema): Class {
  if (!carriers.has(schema)) {
    const carrier = class {};
    Object.defineProperty(carrier, 'name', { value: name });
    Reflect.defineMetadata('swagger/apiSchema', [{ name }], carrier);
    Reflect.defineMetadata('swagger/apiExtension', schema, carrier);
    carriers.set(schema, carrier);
  }
  return carriers.get(schema)!;
}
