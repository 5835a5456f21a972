// Swagger decides where an operation stands, and adds what is global. It would also copy the whole operation several
// times over, so it gets a placeholder, which is filled in afterwards.
import type { DescribedRoute } from './description.js';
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

export function withPlaceholdersFilled(document: Document): Document {
  const filled = (items: object): Document['paths'] => mapValues(items, (item: Json) => mapValues(item, filledIn));
  return {
    ...document,
    paths: filled(document.paths),
    ...(document.webhooks && { webhooks: filled(document.webhooks) }),
  };
}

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
