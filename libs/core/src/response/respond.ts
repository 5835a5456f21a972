import type { Extensions, HttpReply, OperationContext } from '../extensions.js';
import { emptyResultIsNotFound, type Operation, successStatusOf } from '../model/operation.js';
import { ProblemException } from '../problem/problem-exception.js';
import { toJson } from './json.js';
import { type ResultFilter, resultFilterOf } from './result-filter.js';

const JSON_HEADERS = Object.freeze({ 'content-type': 'application/json; charset=utf-8' });

const isEmpty = (result: unknown): boolean => result === undefined || result === null;

/** What happens to a handler's result before interceptors see it: the filter, and the 404. */
export function presenterOf(operation: Operation): ResultFilter {
  if (!operation.returns) return (result) => result;
  const filter = resultFilterOf(operation.returns, `The result of ${operation.message.name}`);
  if (!emptyResultIsNotFound(operation)) return filter;
  return (result) => {
    if (isEmpty(result)) throw new ProblemException({ status: 404, detail: 'Nothing was found.' });
    return filter(result);
  };
}

/** `chosen` is a status that an interceptor set on the response. */
export type Respond = (result: unknown, context: OperationContext, chosen?: number) => HttpReply | Promise<HttpReply>;

export function responderOf(operation: Operation, { statusResolvers, responders }: Extensions): Respond {
  const withResult = successStatusOf(operation);
  const withoutResult = operation.options.status ?? 204;

  const statusOf = (result: unknown, context: OperationContext): number => {
    for (const resolver of statusResolvers) {
      const status = resolver.resolve(result, context);
      if (status !== undefined) return status;
    }
    return isEmpty(result) ? withoutResult : withResult;
  };

  return (result, context, chosen) => {
    const status = chosen ?? statusOf(result, context);
    for (const responder of responders) {
      if (responder.supports(result, context)) return responder.respond(result, context, status);
    }
    const hasBody = !isEmpty(result) && status !== 204 && status !== 205 && status !== 304;
    return hasBody ? { status, headers: JSON_HEADERS, body: toJson(result) } : { status };
  };
}
