import type { OperationContext } from '../extensions.js';
import { emptyResultIsNotFound, type Operation } from '../model/operation.js';
import { isRedirect, successStatusesOf } from '../model/replies.js';
import { ProblemException } from '../problem/problem-exception.js';
import { RawReply, Redirect, Reply } from '../result/reply.js';
import { envelopes } from './envelope.js';
import { type ResultFilter, resultFilterOf } from './result-filter.js';

/** Gives the bare, filtered result. With a `context`, what a `Reply` has beside it is kept for that request's answer. */
export type Present = (result: unknown, context?: Pick<OperationContext, 'request'>) => unknown;

export const isEmpty = (result: unknown): result is undefined | null => result === undefined || result === null;

/** What happens to a handler's result before interceptors see it: the filter, and the 404. */
export function presenterOf(operation: Operation): Present {
  const filter = filterOf(operation);
  const withStatus = statusCheckOf(operation);
  const mustExist = emptyResultIsNotFound(operation);

  return (given, context) => {
    const reply = given instanceof Reply ? withStatus(given) : undefined;
    const result: unknown = reply ? reply.result : given;
    if (mustExist && isEmpty(result) && reply?.details.status === undefined && !(reply instanceof RawReply)) {
      throw new ProblemException({ status: 404, detail: 'Nothing was found.' });
    }
    if (reply && context) envelopes.set(context.request, reply);
    return filter(result);
  };
}

function filterOf({ returns, message }: Operation): ResultFilter {
  return returns ? resultFilterOf(returns, `The result of ${message.name}`) : (result) => result;
}

/** A status that the document does not list is a fault of the handler's. */
function statusCheckOf(operation: Operation): (reply: Reply<unknown>) => Reply<unknown> {
  const { name } = operation.message;
  const declared = successStatusesOf(operation);
  const mayBeEmpty = operation.options.returns === undefined && operation.options.status === undefined;
  return (reply) => {
    const { status } = reply.details;
    if (status === undefined && reply instanceof Redirect) {
      const redirect = declared.find(isRedirect);
      if (redirect) return new Reply(undefined, { ...reply.details, status: redirect });
      throw new RangeError(`${name} answered with a redirect, but declares none. Add 303 or the like to "statuses".`);
    }
    if (status === undefined || declared.includes(status) || (status === 204 && mayBeEmpty)) return reply;
    if (reply instanceof RawReply && Number.isInteger(status) && status >= 200 && status <= 599) return reply;
    throw new RangeError(`${name} answered ${status}, but declares ${declared.join(', ')}. Add it to "statuses".`);
  };
}
