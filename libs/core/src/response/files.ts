import { Readable } from 'node:stream';
import type { StreamableFile } from '@nestjs/common';
import type { HttpReply } from '../extensions.js';
import { headerText } from './header-text.js';
import { isAsyncIterable } from './item-stream.js';
import type { Headers } from './reply-headers.js';

/** `mediaType` is for a file that names no type of its own. */
export async function fileReply(file: StreamableFile, status: number, mediaType: string): Promise<HttpReply> {
  const { disposition, length } = file.getHeaders();
  const headers: Headers = {
    'content-type': headerText(file.options.type ?? mediaType),
    // What a user uploaded must not be taken for a page or a script.
    'x-content-type-options': 'nosniff',
  };
  if (disposition !== undefined) headers['content-disposition'] = [disposition].flat().map(headerText);
  if (length !== undefined) headers['content-length'] = String(length);
  return { status, headers, body: await bodyOfBytes(file.getStream(), length) };
}

/** Waits for the first bytes, so that a file that cannot be opened is still answered as a problem. */
export async function bodyOfBytes(source: Readable, length?: number): Promise<Readable> {
  const chunks = ofLength(isAsyncIterable(source) ? source : new Readable().wrap(source), length);
  const first = await chunks.next();
  async function* all(): AsyncGenerator<Uint8Array> {
    if (!first.done) yield first.value;
    yield* chunks;
  }
  return Readable.from(all(), { objectMode: false });
}

/** A body shorter than its `Content-Length` hangs the client, and a longer one looks complete when it is cut. */
async function* ofLength(source: AsyncIterable<Uint8Array | string>, length?: number): AsyncGenerator<Uint8Array> {
  let count = 0;
  let last: Uint8Array | undefined;
  for await (const chunk of source) {
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
    count += bytes.byteLength;
    if (length === undefined || count < Number(length)) yield bytes;
    else if (count === Number(length)) last ??= bytes;
    else throw new RangeError(`The file is longer than its stated ${length} bytes.`);
  }
  if (count < Number(length)) throw new RangeError(`The file has ${count} of its stated ${length} bytes.`);
  if (last) yield last;
}
