import { STATUS_CODES } from 'node:http';
import { pagingOf } from '../declare/pages.js';
import { columnsOf } from '../model/columns.js';
import { isJsonType } from '../model/media-types.js';
import type { Operation } from '../model/operation.js';
import {
  allowsBody,
  CSV_TYPE,
  EVENT_STREAM_TYPE,
  isRedirect,
  itemShapeOf,
  mediaTypesOf,
  NDJSON_TYPE,
  returnsFile,
  successStatusOf,
} from '../model/replies.js';
import type { Field } from '../model/shape.js';
import type { Schema } from './rule-keywords.js';
import type { Schemas } from './schemas.js';
import { wrapped } from './wrapped.js';

const header = (description: string, type = 'string'): Schema => ({ description, schema: { type } });

const sendsTag = ({ options: { etag, replyHeaders = {} } }: Operation): boolean =>
  Boolean(etag) || Object.keys(replyHeaders).some((name) => name.toLowerCase() === 'etag');

const answersNotModified = (operation: Operation): boolean =>
  sendsTag(operation) && (operation.method === 'GET' || operation.method === 'HEAD');

/** On the wire it is an entity tag, whatever the type of its field. */
export const ifMatchParameterOf = ({ name, from, annotations }: Field): Schema => ({
  name,
  in: 'header',
  required: from?.ifMatch === 'required',
  ...header(String(annotations.description ?? 'The ETag of the version that you last saw, or * for any.')),
});

/** The parameters that no field binds, but that change the reply. */
export const replyParametersOf = (operation: Operation): Schema[] =>
  answersNotModified(operation) && !operation.inputs.some(({ field }) => /^if-none-match$/i.test(field.name))
    ? [{ name: 'If-None-Match', in: 'header', required: false, ...header('An ETag. While it is current: 304.') }]
    : [];

export function successesOf(operation: Operation, schemas: Schemas): Record<string, Schema> {
  const { options, method } = operation;
  const statuses = new Set([successStatusOf(operation), ...(options.statuses ?? [])]);
  // Without "returns" nothing says whether the handler gives a result.
  if (!options.returns && !options.status && ![...statuses].every(isRedirect)) statuses.add(204);
  if (answersNotModified(operation)) statuses.add(304);

  const responseOf = (status: number): Schema => {
    const headers = headersOf(operation, status);
    const hasContent = method !== 'HEAD' && allowsBody(status) && !isRedirect(status);
    return {
      description: STATUS_CODES[status] ?? 'Success',
      ...(Object.keys(headers).length > 0 && { headers }),
      ...(hasContent && { content: contentOf(operation, schemas) }),
    };
  };
  return Object.fromEntries([...statuses].map((status) => [status, responseOf(status)]));
}

function headersOf(operation: Operation, status: number): Record<string, Schema> {
  const { etag, returns, replyHeaders = {} } = operation.options;
  const headers: Record<string, Schema> = {};
  if (isRedirect(status)) headers.Location = header('Where to go.');
  else if (etag) headers.ETag = header('Names this version, for If-None-Match and If-Match.');
  if (status < 300 && pagingOf(returns)) {
    headers.Link = header('The URLs of other pages, as RFC 8288 has them.');
    headers['X-Total-Count'] = header('The items on all pages, where they are counted.', 'integer');
  }
  if (status < 300 && returnsFile(operation))
    headers['Content-Disposition'] = header("The file's name, if it has one.");
  for (const [name, description] of Object.entries(replyHeaders)) {
    headers[Object.keys(headers).find((it) => it.toLowerCase() === name.toLowerCase()) ?? name] = header(description);
  }
  return headers;
}

const contentOf = (operation: Operation, schemas: Schemas): Schema =>
  Object.fromEntries(
    mediaTypesOf(operation).map((type) => {
      const key = isJsonType(type) ? operation.options.resultKey : undefined;
      return [type, { schema: wrapped(schemaOf(operation, type, schemas), key) }];
    }),
  );

function schemaOf(operation: Operation, mediaType: string, schemas: Schemas): Schema {
  const { returns } = operation;
  const item = itemShapeOf(operation);
  if (returnsFile(operation)) return { type: 'string', format: 'binary' };
  if (!returns || !item) {
    if (isJsonType(mediaType)) return {};
    return mediaType.startsWith('text/') ? { type: 'string' } : { type: 'string', format: 'binary' };
  }
  switch (mediaType) {
    case CSV_TYPE: {
      const titles = columnsOf(item).map(({ title }) => title);
      return { type: 'string', description: `A header row, and a row for each item: ${titles.join(', ')}.` };
    }
    case NDJSON_TYPE:
      return { type: 'array', description: 'One item on each line, with no brackets.', items: schemas.of(item) };
    case EVENT_STREAM_TYPE:
      return {
        type: 'array',
        description: "Server-sent events. Each event's data is one item.",
        items: schemas.of(item),
      };
    default:
      return schemas.of(returns);
  }
}
