import { Readable } from 'node:stream';
import { isUint8Array } from 'node:util/types';
import { StreamableFile } from '@nestjs/common';
import { isObservable } from 'rxjs';
import type { OperationContext } from '../extensions.js';
import { emptyResultIsNotFound, type Operation } from '../model/operation.js';
import { isRedirect, resultGroupsOf, returnsFile, successStatusesOf } from '../model/replies.js';
import { ProblemException } from '../problem/problem-exception.js';
import { RawReply, Redirect, Reply } from '../result/reply.js';
import { envelopes, implierOf } from './envelope.js';
import { isAsyncIterable, isNodeStream, ItemStream } from './item-stream.js';
import { observedItems } from './observed-items.js';
import { type ResultFilter, resultFilterOf } from './result-filter.js';
import { type Report, stopWithRequest } from './stream-ends.js';
import { undeclaredFilter } from './undeclared-filter.js';

/** Gives the bare, filtered result. With a `context`, what a `Reply` has beside it is kept for that request's answer. */
export type Present = (result: unknown, context?: OperationContext) => unknown;

export const isEmpty = (result: unknown): result is undefined | null => result === undefined || result === null;

/** What happens to a handler's result before interceptors see it: the filter, and the 404. */
export function presenterOf(operation: Operation, report: Report): Present {
  const { returns, message, model, options } = operation;
  const { filter, filterItem } = filtersOf(operation);
  const withStatus = statusCheckOf(operation);
  const imply = implierOf(operation);
  const mustExist = emptyResultIsNotFound(operation);
  const isFile = returnsFile(operation);
  const mayStream = returns ? returns.kind === 'list' : !model || options.produces !== undefined;

  const streamOf = (result: unknown): StreamableFile | undefined => {
    if (result instanceof StreamableFile) return result;
    if (!mayStream || typeof result !== 'object' || result === null) return undefined;
    if (!returns && isUint8Array(result)) return new StreamableFile(result);
    if (!returns && isNodeStream(result) && (isFile || !result.readableObjectMode)) return new StreamableFile(result);
    if (isAsyncIterable(result)) return isFile ? fileOf(result) : new ItemStream(result, filterItem);
    return isObservable(result) ? new ItemStream(observedItems(result), filterItem) : undefined;
  };

  return (given, context) => {
    const bare: unknown = given instanceof Reply ? given.result : given;
    const stream = streamOf(bare);
    const source = given instanceof RawReply && isNodeStream(given.body) ? given.body : stream;
    if (source && context) stopWithRequest(source, context.response, report);

    const reply = given instanceof Reply ? withStatus(given) : undefined;
    if (mustExist && isEmpty(bare) && reply?.details.status === undefined && !(reply instanceof RawReply)) {
      throw new ProblemException({ status: 404, detail: 'Nothing was found.' });
    }
    if (isFile && !stream && !isEmpty(bare)) {
      throw new TypeError(`The result of ${message.name} is declared as a file, but the handler gave something else.`);
    }
    const result = stream ?? filter(bare, reply?.details.status);
    if (context && (reply || imply))
      envelopes.set(context.request, { reply, implied: imply?.(result, context.request) });
    return result;
  };
}

function filtersOf(operation: Operation): {
  filter: (result: unknown, status?: number) => unknown;
  filterItem: ResultFilter;
} {
  const { returns, message, model } = operation;
  const undeclared = undeclaredFilter(resultGroupsOf(operation));
  if (model) {
    const filter = (result: unknown, status?: number): unknown => model.filter(result, undeclared, status);
    return { filter, filterItem: returns ? (item) => (filter([item]) as unknown[])[0] : undeclared };
  }
  const filter = returns ? resultFilterOf(returns, `The result of ${message.name}`, undeclared) : undeclared;
  if (returns?.kind !== 'list') return { filter, filterItem: filter };
  return { filter, filterItem: resultFilterOf(returns.item, `An item of ${message.name}`, undeclared) };
}

const fileOf = (chunks: AsyncIterable<unknown>): StreamableFile =>
  new StreamableFile(Readable.from(chunks, { objectMode: false }));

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
