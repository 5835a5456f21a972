import type { IncomingMessage, OutgoingHttpHeaders, Server, ServerResponse } from 'node:http';
import { type INestApplication, Logger } from '@nestjs/common';
import type { OpenAPIObject } from '@nestjs/swagger';
import { createApiDocument } from '../../../core/src/index.js';
import { unpack } from './reply-body.js';
import { ReplyCheck, type ReplyMismatchError, type SeenReply } from './reply-check.js';

/** What `checkReplies` takes. */
export interface CheckRepliesOptions {
  /** An OpenAPI 3.1 document, such as `setupApiDocs` returns. Default: that of all the app's routes. */
  document?: OpenAPIObject;
  /** Default: an error in Nest's log. */
  onMismatch?: (mismatch: ReplyMismatchError) => void | Promise<void>;
}

/** Of a longer body, only the status and the headers are checked. */
const MAX_BODY = 1024 * 1024;

const logger = new Logger('CommandApi');

/**
 * Checks each reply of a running app against its document, once the reply has been sent. It changes no reply.
 * Call it after the prefix and versioning are set.
 */
export function checkReplies(app: INestApplication, options: CheckRepliesOptions = {}): void {
  const {
    document = createApiDocument(app, { includeUndocumented: true }),
    onMismatch = ({ message }) => logger.error(message),
  } = options;
  const check = new ReplyCheck(document);

  (app.getHttpServer() as Server).prependListener('request', (request: IncomingMessage, response: ServerResponse) => {
    const method = request.method!;
    const operation = check.operations.at(method, request.url!);
    if (!operation) return;
    const seen = record(response);
    response.once('finish', async () => {
      try {
        const mismatch = check.mismatchOf(operation, { method, ...seen() });
        if (mismatch) await onMismatch(mismatch);
      } catch (error) {
        logger.error(`The check of a reply of ${method} ${operation.path} failed.`, (error as Error)?.stack);
      }
    });
  });
}

/** Keeps a copy of what is written to a response. */
function record(response: ServerResponse): () => Omit<SeenReply, 'method'> {
  const headers: OutgoingHttpHeaders = {};
  const chunks: Buffer[] = [];
  let size = 0;
  const watch = (name: 'writeHead' | 'write' | 'end', see: (...args: unknown[]) => void): void => {
    const original = response[name] as (...args: unknown[]) => never;
    response[name] = (...args: unknown[]) => {
      see(...args);
      return original.apply(response, args);
    };
  };
  const keep = (chunk: unknown, encoding: unknown): void => {
    if (size > MAX_BODY || !(typeof chunk === 'string' || ArrayBuffer.isView(chunk))) return;
    const bytes = Buffer.from(chunk as string, typeof encoding === 'string' ? (encoding as BufferEncoding) : undefined);
    size += bytes.length;
    chunks.push(bytes);
  };
  watch('write', keep);
  watch('end', keep);
  // Fastify hands its headers over only here, and Node does not keep those.
  watch('writeHead', (...args) => {
    const given = args.find((it) => typeof it === 'object') ?? {};
    for (const [name, value] of Object.entries(given)) headers[name.toLowerCase()] = value;
  });
  return () => {
    const all = { ...response.getHeaders(), ...headers };
    const body = size > MAX_BODY ? undefined : unpack(Buffer.concat(chunks), all);
    return { status: response.statusCode, headers: all, body };
  };
}
