import { pagingOf } from '../declare/pages.js';
import { isJsonType, isMediaRange } from './media-types.js';
import type { Mistakes } from './mistakes.js';
import type { Operation } from './operation.js';
import { CSV_TYPE, EVENT_STREAM_TYPE, mediaTypesOf, NDJSON_TYPE, returnsFile, versionFieldOf } from './replies.js';
import { isScalar } from './shape.js';

/** Reports what an operation promises of its replies and could not keep. `hasResponder` speaks for the app's own. */
export function checkReplies(operation: Operation, hasResponder: (type: string) => boolean, mistakes: Mistakes): void {
  const { message, options, returns, inputs } = operation;
  const complain = (what: string): void => mistakes.add(message.name, what);
  const types = mediaTypesOf(operation);

  if (types.length === 0 || !types.every(isMediaRange)) {
    complain(`"produces" must list media types without parameters, as in ['${CSV_TYPE}'].`);
  } else if (returns && !isScalar(returns)) {
    for (const type of types.filter((it) => !isBuiltIn(it) && !hasResponder(it))) {
      complain(`nothing can write its result as ${type}. Provide a MediaTypeResponder for that type.`);
    }
  }
  if (typeof options.etag === 'string' && !versionFieldOf(operation)) {
    complain(`"etag" names ${options.etag}, which is no single value that "returns" sends. Name one, or give true.`);
  }
  if (options.etag === true && returnsFile(operation)) {
    complain('a file is streamed, so "etag" cannot hash it. Answer with new Reply(file, { version }).');
  }
  const paging = pagingOf(options.returns);
  if (paging && !inputs.some(({ field, source }) => source === 'query' && field.name === paging)) {
    const base = paging === 'page' ? 'PageQuery' : 'CursorQuery';
    complain(`it returns a page, but has no "${paging}" in its query to ask for another. Extend ${base}().`);
  }
  for (const { field } of inputs.filter(({ field }) => field.from?.ifMatch && !isScalar(field.shape))) {
    mistakes.add(`${message.name}.${field.property}`, 'If-Match gives one version. Make it text, a number or a Date.');
  }
}

const isBuiltIn = (type: string): boolean =>
  isJsonType(type) || type === CSV_TYPE || type === NDJSON_TYPE || type === EVENT_STREAM_TYPE;
