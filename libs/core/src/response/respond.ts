import { andThen, type MaybeAsync } from '../../../support/src/index.js';
import type { Extensions, HttpReply, OperationContext } from '../extensions.js';
import type { Operation } from '../model/operation.js';
import { allowsBody, emptyStatusOf, successStatusOf } from '../model/replies.js';
import { RawReply, Reply } from '../result/reply.js';
import { tagOfVersion } from './entity-tag.js';
import { envelopes } from './envelope.js';
import { toJson } from './json.js';
import { isEmpty } from './present.js';
import { headersOf, mergeHeaders } from './reply-headers.js';

const JSON_HEADERS = Object.freeze({ 'content-type': 'application/json; charset=utf-8' });

/** `chosen` is a status that an interceptor set on the response. */
export type Respond = (result: unknown, context: OperationContext, chosen?: number) => MaybeAsync<HttpReply>;

export function responderOf(operation: Operation, { statusResolvers, responders }: Extensions): Respond {
  const withResult = successStatusOf(operation);
  const withoutResult = emptyStatusOf(operation);

  const statusOf = (result: unknown, context: OperationContext): number => {
    for (const resolver of statusResolvers) {
      const status = resolver.resolve(result, context);
      if (status !== undefined) return status;
    }
    return isEmpty(result) ? withoutResult : withResult;
  };

  const write: Respond = (result, context, status = statusOf(result, context)) => {
    for (const responder of responders) {
      if (responder.supports(result, context)) return responder.respond(result, context, status);
    }
    return !isEmpty(result) && allowsBody(status)
      ? { status, headers: JSON_HEADERS, body: toJson(result) }
      : { status };
  };

  return (given, context, chosen) => {
    const envelope = given instanceof Reply ? given : envelopes.get(context.request);
    if (!envelope) return write(given, context, chosen);
    const { details } = envelope;
    const status = chosen ?? details.status;
    return andThen(headersOf(details), (headers) => {
      if (details.version !== undefined) headers.etag = tagOfVersion(details.version);
      const written =
        envelope instanceof RawReply
          ? { status: status ?? withResult, body: envelope.body as HttpReply['body'] }
          : write(given === envelope ? envelope.result : given, context, status);
      return andThen<HttpReply, HttpReply>(written, (it) => ({ ...it, headers: mergeHeaders(it.headers, headers) }));
    });
  };
}
