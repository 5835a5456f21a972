import { StreamableFile } from '@nestjs/common';
import type { MaybeAsync } from '../../../support/src/index.js';
import { pagingOf } from '../declare/pages.js';
import type { HttpReply, OperationContext } from '../extensions.js';
import { BINARY_TYPE, isJsonType } from '../model/media-types.js';
import type { Operation } from '../model/operation.js';
import { CSV_TYPE, EVENT_STREAM_TYPE, itemShapeOf, NDJSON_TYPE, statedMediaTypesOf } from '../model/replies.js';
import { csvFormat } from './csv.js';
import { fileReply } from './files.js';
import {
  contentTypeOf,
  EVENT_FORMAT,
  type ItemFormat,
  jsonArrayFormat,
  NDJSON_FORMAT,
  writeAll,
} from './item-format.js';
import { isAsyncIterable, ItemStream } from './item-stream.js';
import { bodyOfItems } from './item-writer.js';
import { jsonBody } from './json-writer.js';
import { type Report, stopWithRequest, trackEventStream } from './stream-ends.js';

/** Writes a result that is not empty. `isDownload` says that a browser will save it. */
export type WriteResult = (
  result: unknown,
  context: OperationContext,
  status: number,
  isDownload?: boolean,
) => MaybeAsync<HttpReply>;

/** The built-in way to write an operation's result in one of its media types. */
export function resultWriterOf(operation: Operation, mediaType: string, report: Report): WriteResult {
  const [shown, saved] = [false, true].map((isDownload) => itemFormatOf(operation, mediaType, isDownload));
  const isJson = isJsonType(mediaType);
  const { resultKey } = operation.options;
  const isPaged = pagingOf(operation.options.returns) !== undefined;
  const fileType = statedMediaTypesOf(operation) && !mediaType.includes('*') ? mediaType : BINARY_TYPE;
  const headers = Object.freeze(contentTypeOf(mediaType));

  const cannotWrite = (): never => {
    const cure = mediaType === CSV_TYPE ? 'Declare "returns", for its columns' : 'Provide a MediaTypeResponder for it';
    throw new TypeError(`The result of ${operation.message.name} cannot be written as ${mediaType}. ${cure}.`);
  };

  const writeStream = async (items: ItemStream, context: OperationContext, status: number, format: ItemFormat) => {
    stopWithRequest(items, context.response, report);
    if (format.heartbeat) trackEventStream(context);
    return { status, headers: format.headers, body: await bodyOfItems(items, format) };
  };

  return (result, context, status, isDownload) => {
    const format = isDownload ? saved : shown;
    if (isAsyncIterable(result)) {
      const items = result instanceof ItemStream ? result : new ItemStream(result);
      return writeStream(items, context, status, format ?? cannotWrite());
    }
    if (result instanceof StreamableFile) {
      stopWithRequest(result, context.response, report);
      return fileReply(result, status, fileType);
    }
    if (isJson) return { status, headers, body: jsonBody(resultKey ? { [resultKey]: result } : result) };
    if (!format) return typeof result === 'object' ? cannotWrite() : { status, headers, body: String(result) };
    const items = isPaged ? ((result as { items?: unknown }).items ?? result) : result;
    return { status, headers: format.headers, body: writeAll(format, Array.isArray(items) ? items : [items]) };
  };
}

function itemFormatOf(operation: Operation, mediaType: string, isDownload: boolean): ItemFormat | undefined {
  if (isJsonType(mediaType)) return jsonArrayFormat(mediaType, operation.options.resultKey);
  if (mediaType === NDJSON_TYPE) return NDJSON_FORMAT;
  if (mediaType === EVENT_STREAM_TYPE) return EVENT_FORMAT;
  const item = itemShapeOf(operation);
  return mediaType === CSV_TYPE && item ? csvFormat(item, isDownload) : undefined;
}
