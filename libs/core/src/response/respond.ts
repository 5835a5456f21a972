import { andThen, type MaybeAsync } from '../../../support/src/index.js';
import { type Extensions, type HttpReply, MediaTypeResponder, type OperationContext } from '../extensions.js';
import { BINARY_TYPE } from '../model/media-types.js';
import type { Operation } from '../model/operation.js';
import { allowsBody, emptyStatusOf, mediaTypesOf, statedMediaTypesOf, successStatusOf } from '../model/replies.js';
import { RawReply, Reply, type ReplyDetails } from '../result/reply.js';
import { tagOfBody, tagOfVersion } from './entity-tag.js';
import { type Envelope, envelopes, implierOf } from './envelope.js';
import { bodyOfBytes } from './files.js';
import { withExtension } from './header-text.js';
import { isNodeStream } from './item-stream.js';
import { isFresh, notModified } from './not-modified.js';
import { isEmpty } from './present.js';
import { type Headers, headersOf, mergeHeaders, withEarlierLists } from './reply-headers.js';
import { resultWriterOf, type WriteResult } from './result-writer.js';
import { type Report, watched } from './stream-ends.js';

/** `chosen` is a status that an interceptor set on the response. */
export type Respond = (result: unknown, context: OperationContext, chosen?: number) => MaybeAsync<HttpReply>;

/** Turns what the interceptors gave into the reply. */
export function responderOf(operation: Operation, extensions: Extensions, report: Report): Respond {
  const types = mediaTypesOf(operation);
  const writers = new Map(types.map((type) => [type, writerOf(operation, type, extensions, report)]));
  const statusOf = statusResolverOf(operation, extensions);
  const imply = implierOf(operation);
  const hashes = operation.options.etag === true;
  const isStated = statedMediaTypesOf(operation) !== undefined;

  const headersFor = ({ reply, implied }: Envelope, mediaType: string): MaybeAsync<Headers> => {
    const details: ReplyDetails = reply?.details ?? {};
    const { version = implied?.version, fileName } = details;
    const named = fileName && types.length > 1 ? { ...details, fileName: withExtension(fileName, mediaType) } : details;
    return andThen(headersOf(named), (own) => {
      if (version !== undefined) own.etag ??= tagOfVersion(version, mediaType === types[0] ? undefined : mediaType);
      return implied ? andThen(headersOf(implied), (base) => mergeHeaders(base, own)) : own;
    });
  };

  const finish = (written: HttpReply, added: Headers, context: OperationContext): HttpReply => {
    const { status, body } = written;
    const headers = withEarlierLists(mergeHeaders(written.headers, added), context.response);
    if (hashes && body !== undefined && !isNodeStream(body)) headers.etag ??= tagOfBody(body);
    if (!isFresh(context.request, status, headers.etag)) return watched({ status, headers, body }, context, report);
    if (isNodeStream(body)) body.destroy();
    return notModified(headers);
  };

  return (given, context, chosen) => {
    const { mediaType = types[0] } = context;
    const write = writers.get(mediaType)!;
    const kept = envelopes.get(context.request);
    if (!kept && !imply && !hashes && !(given instanceof Reply)) {
      const written = write(given, context, chosen ?? statusOf(given, context));
      return andThen(written, (it) => (typeof it.body === 'object' ? watched(it, context, report) : it));
    }

    const result: unknown = given instanceof Reply ? given.result : given;
    const reply = given instanceof Reply ? given : kept?.reply;
    // An interceptor can answer without the handler, as a cache does.
    const implied = kept ? kept.implied : imply?.(result, context.request);
    const { status: asked, fileName } = reply?.details ?? {};
    const status =
      chosen ?? asked ?? (reply instanceof RawReply ? successStatusOf(operation) : statusOf(result, context));
    return andThen(headersFor({ reply, implied }, mediaType), (headers) => {
      if (isFresh(context.request, status, headers.etag)) return finish({ status }, headers, context);
      const written =
        reply instanceof RawReply
          ? rawReply(reply, status, isStated && !mediaType.includes('*') ? mediaType : undefined)
          : write(result, context, status, fileName !== undefined);
      return andThen(written, (it) => finish(it, headers, context));
    });
  };
}

function statusResolverOf(operation: Operation, { statusResolvers }: Extensions) {
  const withResult = successStatusOf(operation);
  const withoutResult = emptyStatusOf(operation);
  return (result: unknown, context: OperationContext): number => {
    for (const resolver of statusResolvers) {
      const status = resolver.resolve(result, context);
      if (status !== undefined) return status;
    }
    return isEmpty(result) ? withoutResult : withResult;
  };
}

/** The app's responders come before the built-in way. */
function writerOf(operation: Operation, mediaType: string, { responders }: Extensions, report: Report): WriteResult {
  const write = resultWriterOf(operation, mediaType, report);
  const fitting = responders.filter((it) => !(it instanceof MediaTypeResponder) || it.mediaType === mediaType);
  return (result, context, status, isDownload) => {
    const hasBody = !isEmpty(result) && allowsBody(status);
    for (const responder of fitting) {
      if (!hasBody && responder instanceof MediaTypeResponder) continue;
      if (responder.supports(result, context)) return responder.respond(result, context, status);
    }
    return hasBody ? write(result, context, status, isDownload) : { status };
  };
}

async function rawReply({ body }: RawReply, status: number, mediaType?: string): Promise<HttpReply> {
  if (body === undefined || !allowsBody(status)) return { status };
  if (typeof body === 'string') {
    return { status, headers: { 'content-type': `${mediaType ?? 'text/plain'}; charset=utf-8` }, body };
  }
  const headers = { 'content-type': mediaType ?? BINARY_TYPE };
  if (!isNodeStream(body)) return { status, headers, body: Buffer.from(body.buffer, body.byteOffset, body.byteLength) };
  return { status, headers, body: await bodyOfBytes(body) };
}
