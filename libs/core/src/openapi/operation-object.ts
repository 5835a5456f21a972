import { isObject } from '../../../support/src/index.js';
import type { OperationAdditions } from '../extensions.js';
import type { Operation } from '../model/operation.js';
import { defined, type Json, mapValues, merged } from './objects.js';
import { parametersOf, requestBodyOf } from './request-description.js';
import { targetOf } from './schema-walk.js';
import type { Schemas } from './schemas.js';
import { shows, type View } from './view.js';
import { replyParametersOf } from './successes.js';

/** OpenAPI's Operation Object. */
export interface OperationObject extends Json {
  parameters: Json[];
  requestBody?: Json;
  responses: Record<string, Json>;
  security?: readonly Json[];
}

/** What the model says about an operation. */
export function operationObjectOf(
  operation: Operation,
  additions: OperationAdditions,
  responses: OperationObject['responses'],
  schemas: Schemas,
  view: View,
): OperationObject {
  const { summary, description, deprecated, tags, examples } = operation.options;
  const inputs = operation.inputs.filter(({ field, source }) => source === 'path' || shows(view, field.areas));
  const shown = { ...operation, inputs };
  const body = requestBodyOf(shown, schemas);
  const named = examples && mapValues(examples, (value) => ({ value }));
  return defined({
    operationId: operation.operationId,
    summary,
    description,
    deprecated,
    tags,
    parameters: withParameters(
      [...(additions.parameters ?? []), ...replyParametersOf(shown)],
      parametersOf(shown, schemas),
    ),
    requestBody: body && named ? withMedia(body, { examples: named }) : body,
    responses,
    security: additions.security,
  }) as OperationObject;
}

/** An operation that an extension describes. Only the problems that the server can give are added. */
export function givenOperationObject(
  { operationId }: Operation,
  { operation, components }: NonNullable<OperationAdditions['openapi']>,
  ours: OperationObject['responses'],
): OperationObject {
  const given = operation as Partial<OperationObject>;
  const responses = { ...given.responses };
  for (const [status, problem] of Object.entries(ours).filter(([status]) => Number(status) >= 400)) {
    // A status of its own would hide the range or the default, which the handler may still answer with.
    let stated = given.responses?.[status] ?? given.responses?.[`${status[0]}XX`] ?? given.responses?.default;
    while (stated?.$ref) stated = targetOf(String(stated.$ref), { components }) as Json | undefined;
    const own = status in responses ? stated : problem;
    responses[status] = { ...own, content: { ...(problem.content as Json), ...(stated?.content as Json) } };
  }
  // Whatever error the handler throws goes out as a problem too.
  const anyProblem = mapValues(ours[500].content as Json, ({ schema }: Json) => ({ schema }));
  for (const [status, stated] of Object.entries(responses)) {
    if (!/^([45]|default)/.test(status) || stated.$ref) continue;
    responses[status] = { ...stated, content: { ...anyProblem, ...(stated.content as Json) } };
  }
  return { operationId, parameters: [], ...given, responses };
}

/** Applies an operation's `openapi` option. */
export function withChanges(object: OperationObject, { parameters, ...changes }: Json = {}): OperationObject {
  const changed = merged(object, changes) as OperationObject;
  return { ...changed, parameters: withParameters(object.parameters, (parameters as Json[]) ?? []) };
}

/** A body or a response with `changes` made to each of its media types. */
export const withMedia = (holder: Json, changes: Json): Json =>
  isObject(holder.content) ? { ...holder, content: mapValues(holder.content, (it) => merged(it, changes)) } : holder;

export const parameterKeyOf = ({ $ref, in: place, name }: Json): string =>
  String($ref ?? `${place} ${place === 'header' ? String(name).toLowerCase() : name}`);

function withParameters(parameters: readonly Json[], changes: readonly Json[]): Json[] {
  const byKey = new Map<string, Json>();
  for (const it of [...parameters, ...changes]) {
    const known = byKey.get(parameterKeyOf(it));
    byKey.set(parameterKeyOf(it), known ? merged(known, it) : it);
  }
  return [...byKey.values()];
}

export const defaultTagOf = ({ path }: Operation): string => /\/([^/{}]+)(?=\/|$)/.exec(path)?.[1] ?? 'default';
