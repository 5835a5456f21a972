import { type IncomingMessage, type ServerResponse, validateHeaderName, validateHeaderValue } from 'node:http';
import { pipeline } from 'node:stream';
import type { HttpReply } from '../extensions.js';

interface FastifyReply {
  readonly raw: ServerResponse;
  readonly sent: boolean;
  code(status: number): FastifyReply;
  header(name: string, value: unknown): FastifyReply;
  send(body?: unknown): unknown;
}

const USUAL_TYPE = 'application/json; charset=utf-8';

// Express extends Node's own objects. Fastify wraps them, except in middleware.
const isFastifyReply = (response: unknown): response is FastifyReply => 'raw' in (response as object);

export const rawRequestOf = (request: unknown): IncomingMessage =>
  (request as { raw?: IncomingMessage }).raw ?? (request as IncomingMessage);

export const rawResponseOf = (response: unknown): ServerResponse =>
  isFastifyReply(response) ? response.raw : (response as ServerResponse);

export const isAnswered = (response: unknown): boolean =>
  rawResponseOf(response).headersSent || (isFastifyReply(response) && response.sent);

export function setHeaders(response: unknown, headers: HttpReply['headers'] = {}): void {
  const raw = response as ServerResponse;
  for (const name in headers) {
    if (isFastifyReply(response)) {
      // Fastify would keep a bad header, and then fail to send the problem too.
      if (name !== 'content-type' || headers[name] !== USUAL_TYPE) {
        validateHeaderName(name);
        validateHeaderValue(name, headers[name] as string);
      }
      response.header(name, headers[name]);
    } else if (name.toLowerCase() === 'set-cookie') raw.appendHeader(name, headers[name]);
    else raw.setHeader(name, headers[name]);
  }
}

export function sendReply(response: unknown, { status, headers, body }: HttpReply): void {
  setHeaders(response, headers);
  if (isFastifyReply(response)) return void response.code(status).send(body);
  const raw = response as ServerResponse;
  raw.statusCode = status;
  if (body === undefined) return void raw.end();
  // A failed stream destroys the connection, so that the reply never looks complete.
  if (typeof body !== 'string' && !Buffer.isBuffer(body)) return void pipeline(body, raw, () => undefined);
  raw.setHeader('content-length', Buffer.byteLength(body));
  raw.end(body);
}
