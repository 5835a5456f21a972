// Puts command routes into the document. Swagger's scan is slow, so it sees only those that it may move or add to,
// and of each only a placeholder, which is filled in afterwards.
import type { DescribedRoute, Description, Route } from './description.js';
import type { ApiDocumentOptions } from './document-options.js';
import type { Document } from './document-parts.js';
import { defined, type Json, mapValues } from './objects.js';
import { type OperationObject, parameterKeyOf } from './operation-object.js';

/** Holds a function, since Swagger passes those on untouched. */
const WHOLE = 'x-command-api-operation';

export function placeholderOf(described: DescribedRoute): DescribedRoute {
  const { operationId, security } = described.object;
  const object = defined({ operationId, security, parameters: [], responses: {}, [WHOLE]: () => described });
  return { ...described, object: object as OperationObject };
}

export function needsScan(route: Route, { leftOver }: DescribedRoute, options: ApiDocumentOptions): boolean {
  if (options.scan || options.configure || options.include?.modules) return true;
  if (leftOver && leftOver.parameters.length + leftOver.models.size + Object.keys(leftOver.responses).length > 0)
    return true;
  return Reflect.hasMetadata('swagger/apiWebhook', route.operation.message);
}

/** Swagger's document with every command route in it, whole. */
export function withCommandRoutes(scanned: Document, { routes }: Description, options: ApiDocumentOptions): Document {
  const paths: Document['paths'] = {};
  for (const [route, described] of routes) {
    if (needsScan(route, described, options)) continue;
    for (const path of route.mounted.pathsOf(route.operation.path)) {
      (paths[asTemplate(path)] ??= {})[route.operation.method.toLowerCase()] = described.object;
    }
  }
  const filled = (item: Json): Json => mapValues(item, filledIn);
  for (const [path, item] of Object.entries(scanned.paths)) paths[path] = { ...paths[path], ...filled(item) };
  return { ...scanned, paths, ...(scanned.webhooks && { webhooks: mapValues(scanned.webhooks, filled) }) };
}

/** The app's prefix may have parameters, in the router's syntax. */
const asTemplate = (path: string): string => path.replace(/\/:(\w+)/g, '/{$1}');

function filledIn(scanned: OperationObject): unknown {
  const whole = scanned[WHOLE] as (() => DescribedRoute) | undefined;
  if (!whole) return scanned;
  const { object, leftOver } = whole();
  const ours = new Set(object.parameters.map(parameterKeyOf));
  const responses = { ...scanned.responses, ...object.responses };
  for (const status in leftOver?.responses) responses[status] = scanned.responses[status];
  return {
    ...object,
    parameters: [...object.parameters, ...scanned.parameters.filter((it) => !ours.has(parameterKeyOf(it)))],
    responses,
    security: scanned.security,
  };
}
