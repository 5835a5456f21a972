import { Readable } from 'node:stream';
import { ProblemException, unableToMap } from '../../problem/problem-exception.js';
import { type MediaType, mediaTypeOf } from '../media-type.js';
import { dispositionOf } from './content-disposition.js';

/** One part of a multipart form. Its content must be read to the end before the next part comes. */
export interface Part {
  readonly name: string;
  readonly fileName?: string;
  readonly type: MediaType;
  readonly content: AsyncIterable<Buffer>;
}

type Headers = Record<string, string[] | undefined>;

let busboy: Promise<Pick<typeof import('@fastify/busboy'), 'Dicer'>> | undefined;

const malformed = (): Error =>
  unableToMap('The body is not a whole multipart form. Check its boundary, its last line, and that lines end in CRLF.');

/**
 * Splits a form with busboy's own splitter. Busboy's layer above that replaces bytes that it cannot decode,
 * and passes over faulty parts without a word.
 */
export async function* partsOf(
  body: AsyncIterable<Buffer>,
  boundary: string | undefined,
  partLimit: number,
): AsyncGenerator<Part> {
  if (!boundary) throw unableToMap('The Content-Type of the form names no boundary.');
  const { Dicer } = await (busboy ??= import('@fastify/busboy'));
  const splitter = new Dicer({ boundary });
  const queue = new Readable({ objectMode: true, read: () => undefined });
  const headers = new Map<Readable, Promise<Headers | undefined>>();
  let failure: Error | undefined;

  const fail = (error: Error): void => {
    failure ??= error instanceof ProblemException ? error : malformed();
    for (const stream of [queue, ...headers.keys()]) stream.destroy();
  };
  splitter.on('part', (part) => {
    part.on('error', fail);
    if (headers.size === partLimit) fail(tooManyParts(partLimit));
    if (failure) return;
    headers.set(part, headersOf(part));
    queue.push(part);
  });
  splitter.on('preamble', (preamble) => {
    // Something in front of the first boundary, on its line, would make all of the first part a comment.
    preamble.on('error', fail).on('data', (text: Buffer) => text.includes('--') && fail(malformed()));
  });
  splitter.on('error', fail).on('finish', () => queue.push(null));
  const source = Readable.from(body, { objectMode: false });
  source.on('error', fail).pipe(splitter);

  async function* contentOf(part: Readable): AsyncGenerator<Buffer> {
    try {
      yield* part;
    } catch (error) {
      throw failure ?? error;
    }
  }

  try {
    for await (const part of queue as AsyncIterable<Readable>) {
      yield { ...describe(await headers.get(part)), content: contentOf(part) };
    }
    // The splitter ends the queue after a fault, too.
    if (failure) throw failure;
  } catch (error) {
    throw failure ?? error;
  } finally {
    source.destroy();
  }
}

const tooManyParts = (limit: number): Error =>
  new ProblemException({ status: 413, detail: `The form has more parts than the limit of ${limit}.` });

/** Nothing, for a part that ends before its headers do. */
const headersOf = (part: Readable): Promise<Headers | undefined> =>
  new Promise((resolve) => {
    const none = (): void => resolve(undefined);
    part.once('header', resolve).once('readable', none).once('close', none);
  });

function describe(headers: Headers | undefined): Omit<Part, 'content'> {
  if (!headers) throw malformed();
  const { name, fileName } = dispositionOf(headers['content-disposition']?.[0]);
  if (name === undefined) throw unableToMap('A part of the form has no Content-Disposition with a name.');
  if (!/^(7bit|8bit|binary)$/i.test(headers['content-transfer-encoding']?.[0].trim() ?? 'binary')) {
    throw unableToMap('A part of the form has a Content-Transfer-Encoding. Send its bytes as they are.');
  }
  return { name, fileName, type: mediaTypeOf(headers['content-type']?.[0]) };
}
