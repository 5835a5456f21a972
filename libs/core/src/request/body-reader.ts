import type { IncomingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';
import { MIMEType } from 'node:util';
import type { HttpRequest } from '../extensions.js';
import type { Settings } from '../options.js';
import { ProblemException } from '../problem/problem-exception.js';
import { readBytes } from './body-bytes.js';
import { decodeText } from './body-text.js';
import { parseJson } from './json-body.js';

/** How reading went. A fault waits here for binding, because the guards must speak first. */
export interface BodyOutcome {
  readonly fault?: unknown;
  /** The JSON as it was sent. Absent for an empty body. */
  readonly text?: string;
}

const OUTCOME = Symbol('body outcome');

type Carrier = HttpRequest & { [OUTCOME]?: BodyOutcome };

/** Absent where we read nothing: the request had no body, or another parser came first. */
export const bodyOutcomeOf = (request: HttpRequest): BodyOutcome | undefined => (request as Carrier)[OUTCOME];

export const unsupportedMediaType = (): Error =>
  new ProblemException({ status: 415, detail: 'The body must be sent with Content-Type: application/json.' });

/** Reads the body into `request.body` and `request.rawBody`, where middleware and guards expect it. */
export function readBody(
  request: HttpRequest,
  stream: Readable,
  headers: IncomingHttpHeaders,
  limits: Settings['limits'],
  done: () => void,
): void {
  readBytes(stream, headers, limits.bodySize, (fault, bytes) => {
    request.body = {};
    request.rawBody = bytes;
    (request as Carrier)[OUTCOME] = bytes?.length ? decode(request, bytes, limits) : { fault };
    done();
  });
}

function decode(request: HttpRequest, bytes: Buffer, limits: Settings['limits']): BodyOutcome {
  try {
    const text = decodeText(bytes, jsonCharsetOf(request.headers['content-type']));
    if (text.trim() === '') return {};
    request.body = parseJson(text, limits.depth);
    return { text };
  } catch (fault) {
    return { fault };
  }
}

/** Throws unless the media type is JSON. */
export function jsonCharsetOf(contentType = ''): string | undefined {
  if (contentType === 'application/json') return undefined;
  let type: MIMEType;
  try {
    type = new MIMEType(contentType);
  } catch {
    throw unsupportedMediaType();
  }
  if (type.essence !== 'application/json' && !type.subtype.endsWith('+json')) throw unsupportedMediaType();
  return type.params.get('charset') ?? undefined;
}
