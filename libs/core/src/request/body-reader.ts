import type { IncomingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';
import { HttpException } from '@nestjs/common';
import type { MaybeAsync } from '../../../support/src/index.js';
import type { Class } from '../declare/class.js';
import { problemOptionsOf } from '../declare/problem.decorator.js';
import type { BodyDecoder, HttpRequest } from '../extensions.js';
import { BINARY_TYPE, JSON_TYPE } from '../model/media-types.js';
import type { Operation } from '../model/operation.js';
import type { Shape } from '../model/shape.js';
import type { Settings } from '../options.js';
import { ProblemException, UNABLE_TO_MAP } from '../problem/problem-exception.js';
import { hasBody, readBytes } from './body-bytes.js';
import { type BodyFormat, formatOf } from './body-formats.js';
import { decodeText } from './body-text.js';
import { FormEntries, formFieldsOf, readUrlEncoded } from './form-body.js';
import { checkDepth, parseJson } from './json-body.js';
import { type MediaType, mediaTypeOf, unsupportedMediaType } from './media-type.js';
import type { Mode } from './scalar-converters.js';
import { dispositionOf } from './uploads/content-disposition.js';
import { Intake } from './uploads/intake.js';
import { UploadReader } from './uploads/upload-reader.js';

/** A body, ready to be bound. */
export interface Body {
  /** Absent for an empty body. */
  readonly value?: unknown;
  readonly mode: Mode;
  /** JSON as it was sent. */
  readonly text?: string;
}

/** How far reading came before the guards. */
interface Outcome {
  /** It waits here for binding, because the guards must speak first. */
  readonly fault?: unknown;
  /** Absent for an empty body. */
  readonly mode?: Mode;
  readonly text?: string;
  /** The work that is left until the guards have let the request in. */
  readonly finish?: () => Promise<Outcome>;
  readonly intake?: Intake;
}

const OUTCOME = Symbol('body outcome');

type Carrier = HttpRequest & { [OUTCOME]?: Outcome };

export const NO_BODY: Body = { mode: 'json' };

/** For a request with an upload. Whoever answers it must release that. */
export const intakeOf = (request: Carrier): Intake | undefined => request[OUTCOME]?.intake;

/** Reads the bodies of one operation. */
export class BodyReader {
  private readonly jsonFormat?: BodyFormat;
  private readonly formFields: ReadonlyMap<string, Shape>;
  private readonly uploads: UploadReader;

  constructor(
    private readonly operation: Operation,
    private readonly decoders: readonly BodyDecoder[],
    private readonly settings: Settings,
  ) {
    this.jsonFormat = formatOf(operation, decoders, JSON_TYPE);
    this.formFields = formFieldsOf(operation);
    this.uploads = new UploadReader(operation, settings);
  }

  /** Before middleware and guards: puts JSON and URL-encoded forms in `request.body`, where they expect it. */
  begin(request: Carrier, stream: Readable, headers: IncomingHttpHeaders, done: () => void): void {
    const type = mediaTypeOf(request.headers['content-type']);
    const format = this.formatOf(type);
    request.body = {};
    // A wrong type is refused unread, where the body may well be too large to be read whole.
    if ((format ? format === 'multipart' || format === 'file' : this.uploads.takesFiles) && hasBody(request.headers)) {
      const intake = new Intake(stream, headers, this.settings.uploadDirectory);
      request[OUTCOME] = { intake, finish: once(() => this.takeIn(request, intake, type, format)) };
      return done();
    }
    readBytes(stream, headers, this.settings.limits.bodySize, (fault, bytes) => {
      request.rawBody = bytes;
      try {
        request[OUTCOME] = bytes?.length ? this.parse(request, bytes, type, format) : { fault };
      } catch (fault) {
        request[OUTCOME] = { fault };
      }
      done();
    });
  }

  /** After the guards. It gives `request.body`, so that what they and middleware did to it counts. */
  finish(request: Carrier): MaybeAsync<Body> {
    const outcome = request[OUTCOME] ?? this.parsedByOthers(request);
    return outcome.finish ? outcome.finish().then((last) => bodyOf(request, last)) : bodyOf(request, outcome);
  }

  private formatOf({ essence }: MediaType): BodyFormat | undefined {
    return essence === JSON_TYPE ? this.jsonFormat : formatOf(this.operation, this.decoders, essence || BINARY_TYPE);
  }

  private parse(request: HttpRequest, bytes: Buffer, type: MediaType, format?: BodyFormat): Outcome {
    const { depth } = this.settings.limits;
    if (format === 'json') {
      const text = decodeText(bytes, type.charset);
      if (text.trim() === '') return {};
      request.body = parseJson(text, depth);
      return { mode: 'json', text };
    }
    if (typeof format === 'object') return { finish: once(() => this.decode(request, bytes, type, format)) };
    if (format === 'form') {
      const entries = new FormEntries(this.formFields);
      readUrlEncoded(bytes, type.charset, entries);
      request.body = entries.toObject(depth);
    } else if (format === 'text') request.body = decodeText(bytes, type.charset);
    else throw unsupportedMediaType(this.operation.consumes);
    return { mode: 'text' };
  }

  private async takeIn(request: HttpRequest, intake: Intake, type: MediaType, format?: BodyFormat): Promise<Outcome> {
    if (!format) throw unsupportedMediaType(this.operation.consumes);
    request.body = await (format === 'multipart'
      ? this.uploads.readForm(intake, type)
      : this.uploads.readFile(intake, type, dispositionOf(request.headers['content-disposition']).fileName));
    return { mode: 'text' };
  }

  private async decode(request: HttpRequest, bytes: Buffer, type: MediaType, decoder: BodyDecoder): Promise<Outcome> {
    const { essence, charset } = type;
    try {
      const body = { type: essence, bytes, text: () => decodeText(bytes, charset) };
      request.body = await decoder.decode(body, this.operation);
    } catch (cause) {
      if (cause instanceof HttpException || problemOptionsOf(Object(cause).constructor as Class)) throw cause;
      // A parser's own message may quote the body.
      throw new ProblemException({ ...UNABLE_TO_MAP, detail: `The body is not valid ${essence}.` }, { cause });
    }
    checkDepth(request.body, this.settings.limits.depth);
    return { mode: decoder.typed ? 'json' : 'text' };
  }

  /** There was no body, or another parser came before ours, as on some serverless hosts. */
  private parsedByOthers(request: HttpRequest): Outcome {
    const { body, headers } = request;
    if (!hasBody(headers)) return {};
    const type = mediaTypeOf(headers['content-type']);
    const format = this.formatOf(type);
    if (Buffer.isBuffer(body)) return this.parse(request, body, type, format);
    if (body === undefined || (format !== 'json' && format !== 'form' && format !== 'text')) {
      throw unsupportedMediaType(this.operation.consumes);
    }
    checkDepth(body, this.settings.limits.depth);
    return { mode: format === 'json' ? 'json' : 'text' };
  }
}

/** An interceptor that retries has the request bound again. */
function once<T>(work: () => Promise<T>): () => Promise<T> {
  let result: Promise<T> | undefined;
  return () => (result ??= work());
}

function bodyOf({ body }: HttpRequest, { fault, mode, text }: Outcome): Body {
  if (fault) throw fault;
  if (mode) return { value: body, mode, text };
  const isFilledByMiddleware = typeof body === 'object' && body !== null && Object.keys(body).length > 0;
  return isFilledByMiddleware ? { value: body, mode: 'json' } : NO_BODY;
}
