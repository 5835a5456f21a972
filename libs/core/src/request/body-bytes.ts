import type { IncomingHttpHeaders } from 'node:http';
import type { Readable, Transform } from 'node:stream';
import type { CompressCallback } from 'node:zlib';
import { brotliDecompress, createBrotliDecompress, createGunzip, createInflate, gunzip, inflate } from 'node:zlib';
import { ProblemException, unableToMap } from '../problem/problem-exception.js';

export type BytesCallback = (error: Error | undefined, bytes?: Buffer) => void;

/** How long the rest of a refused body is swallowed, so that a client that is still sending can read the refusal. */
export const DRAIN_MILLISECONDS = 200;

interface Packing {
  readonly name: string;
  readonly whole: (bytes: Buffer, options: { maxOutputLength: number }, done: CompressCallback) => void;
  readonly stream: () => Transform;
}

const GZIP = { name: 'gzip', whole: gunzip, stream: createGunzip };

const PACKINGS = new Map<string, Packing>([
  ['gzip', GZIP],
  ['x-gzip', GZIP],
  ['deflate', { name: 'deflate', whole: inflate, stream: createInflate }],
  ['br', { name: 'br', whole: brotliDecompress, stream: createBrotliDecompress }],
]);

export const tooLarge = (limit: number, headers?: Record<string, string>): Error =>
  new ProblemException({ status: 413, detail: `The body is larger than the limit of ${limit} bytes.`, headers });

export const cutOff = (): Error => unableToMap('The body was cut off.');

export const badlyPacked = (packing: string): Error =>
  unableToMap(`The body is not valid ${packing} data, which its Content-Encoding says it is.`);

/** How the body is compressed, if it is. Throws for an encoding that cannot be unpacked. */
export function packingOf(headers: IncomingHttpHeaders): Packing | undefined {
  const encoding = headers['content-encoding']?.trim().toLowerCase();
  if (!encoding || encoding === 'identity') return undefined;
  if (PACKINGS.has(encoding)) return PACKINGS.get(encoding);
  const detail = 'The Content-Encoding is not supported. Use gzip, deflate or br.';
  throw new ProblemException({ status: 415, detail, headers: { 'accept-encoding': 'gzip, deflate, br' } });
}

export const hasBody = (headers: IncomingHttpHeaders): boolean =>
  headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;

/** Reads a body whole and unpacks it. `limit` holds both before and after unpacking. */
export function readBytes(stream: Readable, headers: IncomingHttpHeaders, limit: number, done: BytesCallback): void {
  const chunks: Buffer[] = [];
  let size = 0;
  let draining: NodeJS.Timeout | undefined;
  let settled = false;

  const settle = (error?: Error): void => {
    if (settled) return;
    settled = true;
    clearTimeout(draining);
    if (error) done(error);
    else unpack(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks, size), headers, limit, done);
  };
  const refuse = (): void => {
    chunks.length = 0;
    draining = setTimeout(() => settle(tooLarge(limit, { connection: 'close' })), DRAIN_MILLISECONDS);
  };

  if (Number(headers['content-length']) > limit) refuse();
  stream.on('data', (chunk: Buffer) => {
    if (draining) return;
    size += chunk.length;
    if (size > limit) refuse();
    else chunks.push(chunk);
  });
  stream.on('end', () => settle(draining && tooLarge(limit)));
  stream.on('error', () => settle(cutOff()));
}

function unpack(bytes: Buffer, headers: IncomingHttpHeaders, limit: number, done: BytesCallback): void {
  let packing: Packing | undefined;
  try {
    packing = bytes.length > 0 ? packingOf(headers) : undefined;
  } catch (error) {
    return done(error as Error);
  }
  if (!packing) return done(undefined, bytes);
  packing.whole(bytes, { maxOutputLength: limit }, (error: NodeJS.ErrnoException | null, unpacked) => {
    if (!error) done(undefined, unpacked);
    else if (error.code === 'ERR_BUFFER_TOO_LARGE') done(tooLarge(limit));
    else done(badlyPacked(packing.name));
  });
}
