import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import { finished, PassThrough, pipeline, Readable } from 'node:stream';
import { ProblemException } from '../../problem/problem-exception.js';
import { badlyPacked, cutOff, DRAIN_MILLISECONDS, packingOf, tooLarge } from '../body-bytes.js';
import { TemporaryFiles } from './temporary-files.js';

/** How long a client may go on sending a body after it has its answer. */
const LINGER_MILLISECONDS = 1000;

/** A body that stays with the client until the guards have let it in, and the files that it then becomes. */
export class Intake {
  readonly files: TemporaryFiles;
  private closed?: Promise<unknown>;
  // Stands between, because destroying the request itself would take the connection, and the reply with it.
  private readonly inlet = new PassThrough().on('error', () => undefined);

  constructor(
    private readonly stream: Readable,
    private readonly headers: IncomingHttpHeaders,
    directory: string,
  ) {
    this.files = new TemporaryFiles(directory);
  }

  /** The unpacked body. `limit` holds both before and after unpacking. */
  open(limit: number, refusal = () => tooLarge(limit)): AsyncIterable<Buffer> {
    const { stream, inlet, headers } = this;
    if (Number(headers['content-length']) > limit) throw refusal();
    const packing = packingOf(headers);
    if (stream.readableDidRead) throw new Error('Middleware has read the upload. Keep it off this route.');
    finished(stream, (error) => error && inlet.destroy(cutOff()));
    const sent = limited(stream.pipe(inlet), limit, refusal);
    if (!packing) return sent;
    const unpacked = pipeline(Readable.from(sent), packing.stream(), () => undefined);
    return limited(explained(unpacked, packing.name), limit, refusal);
  }

  /** Before a reply that needs no file. A client that is still sending gets a moment, or it could not read a refusal. */
  close(): Promise<unknown> {
    this.stop();
    return (this.closed ??= Promise.all([this.files.remove(), endOf(this.stream, DRAIN_MILLISECONDS)]));
  }

  /** Once the handler has finished. The files stay until the reply is sent, since it may stream one of them. */
  release(request: IncomingMessage, response: ServerResponse): void {
    this.stop();
    finished(response, () => {
      void this.files.remove();
      // Node would swallow all the rest, however large, to keep the connection.
      if (!request.complete) setTimeout(() => request.complete || request.destroy(), LINGER_MILLISECONDS).unref();
    });
  }

  private stop(): void {
    this.stream.unpipe(this.inlet).resume();
    this.inlet.destroy(cutOff());
  }
}

const endOf = (stream: Readable, patience: number): Promise<void> =>
  new Promise((resolve) => {
    const timer = setTimeout(resolve, patience);
    finished(stream, () => resolve(clearTimeout(timer)));
  });

/** The same chunks, until they are more than `limit` bytes. */
export async function* limited(
  chunks: AsyncIterable<Buffer>,
  limit: number,
  refusal: () => Error,
): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > limit) throw refusal();
    yield chunk;
  }
}

async function* explained(unpacked: AsyncIterable<Buffer>, packing: string) {
  try {
    yield* unpacked;
  } catch (error) {
    throw error instanceof ProblemException ? error : badlyPacked(packing);
  }
}
