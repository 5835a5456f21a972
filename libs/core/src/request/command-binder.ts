import { isObject, isPromise, type MaybeAsync } from '../../../support/src/index.js';
import type { HttpRequest, OperationAdditions } from '../extensions.js';
import { type Operation, readsBody } from '../model/operation.js';
import type { Settings } from '../options.js';
import { unableToMap } from '../problem/problem-exception.js';
import { pointerOf, propertyPathOf, type Violation, ViolationsException } from '../problem/violations-exception.js';
import { BindingRun, type Fault } from './binding-run.js';
import { unwrapperOf } from './body-key.js';
import { type Body, type BodyReader, NO_BODY } from './body-reader.js';
import { type Converters, refuseUnknownKeys } from './converters.js';
import { slotOf } from './input-slots.js';
import { ModelledSlots } from './modelled-slots.js';
import { objectBinder } from './object-binder.js';
import { RequestParts } from './request-parts.js';
import type { SchemaAnswers } from './schema-answers.js';

/** Gives the valid command, or throws the problem. It gives a promise only where something has to be awaited. */
export type BindCommand = (request: HttpRequest) => object | Promise<object>;

export function commandBinder(
  operation: Operation,
  additions: OperationAdditions,
  bodies: BodyReader,
  converters: Converters,
  settings: Settings,
): BindCommand {
  const { identity } = additions;
  const modelled = operation.model && new ModelledSlots(operation.model, settings);
  const slots = operation.inputs.map((input) => modelled?.slotOf(input) ?? slotOf(input, converters, settings));
  const bind = objectBinder(operation.shape, slots, converters.constraintOf);
  const takesBody = readsBody(operation);
  const takesAnyBody = operation.inputs.some(({ wholeBody }) => wholeBody);
  const ownKeyCheck = settings.unknownKeys === 'refuse' ? keyCheckOf(operation, additions, settings) : undefined;
  // A model checks the keys as it reads, and must read even where it has no field.
  const checkKeys = modelled?.valuesOf ?? ownKeyCheck;
  const { bodyKey } = operation.options;
  const unwrap = bodyKey === undefined ? undefined : unwrapperOf(bodyKey, takesAnyBody, checkKeys !== undefined);
  const needsObject = !takesAnyBody || unwrap !== undefined;

  const conclude = (command: object, { faults, thrown }: BindingRun, request: HttpRequest): object => {
    if (faults.length === 0 && !thrown) return command;
    const unproven = faults.find(({ source }) => source === 'claim' || source === 'user');
    if (unproven) {
      const lacking = unproven.source === 'user' ? 'a user' : `a valid "${unproven.path[0]}" claim`;
      throw identity!.refuse(request, `This operation needs a token with ${lacking}.`);
    }
    if (faults.length > 0) throw new ViolationsException(faults.map(violationOf), settings.validation.status);
    throw thrown!.error;
  };

  const bindWith = (request: HttpRequest, body: Body, answers?: SchemaAnswers): MaybeAsync<object> => {
    const { value, mode, text } = body;
    if (value !== undefined && needsObject && !isObject(value)) throw unableToMap('The body must be a JSON object.');
    const run = new BindingRun(settings.limits, text, answers);
    const parts = new RequestParts(request, unwrap ? unwrap(value, run) : value, mode, identity?.claimsOf(request));
    const command = bind(parts, run);
    if (run.answers?.isWaiting) return run.answers.settle().then(() => bindWith(request, body, run.answers));
    checkKeys?.(parts, run);
    if (!run.pending) return conclude(command, run, request);
    return Promise.all(run.pending).then(() => conclude(command, run, request));
  };

  return (request) => {
    const body = takesBody ? bodies.finish(request) : NO_BODY;
    return isPromise(body) ? body.then((read) => bindWith(request, read)) : bindWith(request, body);
  };
}

function keyCheckOf(operation: Operation, additions: OperationAdditions, settings: Settings) {
  const namesIn = (source: string): string[] =>
    operation.inputs.filter((input) => input.source === source).map(({ field }) => field.name);
  const unbound = operation.shape.fields.filter(({ bound }) => !bound).map(({ name }) => name);
  const bodyNames = new Set([...namesIn('body'), ...unbound]);
  const schemes = Object.values(additions.securitySchemes ?? {}) as { in?: string; name: string }[];
  const places = [...(additions.parameters ?? []), ...schemes];
  const queryNames = new Set([
    ...namesIn('query'),
    ...(settings.mergeQuery ? bodyNames : []),
    ...places.filter((place) => place.in === 'query').map(({ name }) => name),
  ]);
  const hasMembers = !operation.inputs.some(({ wholeBody }) => wholeBody);

  return ({ body, query }: RequestParts, run: BindingRun): void => {
    run.source = 'body';
    if (hasMembers) refuseUnknownKeys(Object.keys(body ?? {}), bodyNames, run);
    run.source = 'query';
    const roots = [...query.keys()].map((key) => (queryNames.has(key) ? key : key.split('[')[0]));
    refuseUnknownKeys(new Set(roots), queryNames, run);
  };
}

const violationOf = ({ source, path, type, title, parameters }: Fault): Violation => ({
  in: source as Violation['in'],
  propertyPath: propertyPathOf(path),
  pointer: source === 'body' ? pointerOf(path) : undefined,
  type,
  title,
  parameters,
});
