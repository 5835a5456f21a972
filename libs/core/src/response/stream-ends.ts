import type { ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import type { StreamableFile } from '@nestjs/common';
import type { HttpReply, OperationContext } from '../extensions.js';
import type { Operation } from '../model/operation.js';
import { rawResponseOf } from '../platform/http-messages.js';
import { isNodeStream, ItemStream } from './item-stream.js';

/** Logs an error that can no longer be answered. */
export type Report = (error: unknown) => void;

const stopping = new WeakSet<object>();
const eventStreams = new WeakMap<Operation, Set<ServerResponse>>();

/** Stops a source when its request is over, however it ended: sent, left by the client, or never read at all. */
export function stopWithRequest(source: StreamableFile | Readable, response: unknown, report: Report): void {
  if (stopping.has(source)) return;
  stopping.add(source);
  const stream = source instanceof ItemStream ? undefined : isNodeStream(source) ? source : source.getStream();
  // Until it is read, an error without a listener would end the process. Reading gives the error again.
  stream?.on('error', () => undefined);
  const stop = (): void => void (source instanceof ItemStream ? source.return().catch(report) : stream?.destroy?.());
  const raw = rawResponseOf(response);
  if (raw.destroyed) stop();
  else raw.once('close', stop);
}

/** Makes a streamed reply ready to send: an error midway is logged, and HEAD reads no more of the source. */
export function watched(reply: HttpReply, { request, response }: OperationContext, report: Report): HttpReply {
  const { body } = reply;
  if (!isNodeStream(body)) return reply;
  const raw = rawResponseOf(response);
  if (request.method === 'HEAD' || raw.destroyed) {
    body.destroy();
    // With no body at all, Fastify would state a length of 0.
    return { ...reply, body: Readable.from([]) };
  }
  body.once('error', (error) => {
    if (raw.destroyed) return;
    report(error);
    // HTTP/1.0, which nginx speaks to its upstreams by default, ends a whole body by closing the connection.
    if (raw.req.httpVersion === '1.0') resetConnection(raw);
    raw.destroy();
  });
  return reply;
}

function resetConnection({ socket }: ServerResponse): void {
  try {
    socket?.resetAndDestroy();
  } catch {
    // Only a plain TCP connection can be reset.
  }
}

export function trackEventStream({ operation, response }: OperationContext): void {
  const raw = rawResponseOf(response);
  const open = eventStreams.get(operation) ?? new Set();
  if (!raw.destroyed) eventStreams.set(operation, open.add(raw));
  raw.once('close', () => open.delete(raw));
}

/** A server waits for open replies before it stops, and these may never end. Their clients reconnect. */
export function cutEventStreams(operation: Operation): void {
  for (const raw of eventStreams.get(operation) ?? []) raw.destroy();
}
