import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { copyFile, readFile, writeFile } from 'node:fs/promises';
import { Readable } from 'node:stream';

/** A file that a request brought. Its content can be read until the handler has finished and the reply is sent. */
export class Upload {
  // Private to the language, so that no log or reply shows a path on the server.
  readonly #content: string | Buffer;

  private constructor(
    /** The client's name for it, without folders or control characters. It may be empty. Never use it as a path. */
    readonly name: string,
    /** The media type that the client stated, in lower case and without parameters. */
    readonly type: string,
    /** In bytes. */
    readonly size: number,
    /** The SHA-256 of the content, in hexadecimal. */
    readonly sha256: string,
    content: string | Buffer,
  ) {
    this.#content = content;
  }

  /** An upload held in memory, for a test or a saga that puts the command on the bus. */
  static from(content: string | Uint8Array, { name = '', type = 'application/octet-stream' } = {}): Upload {
    const bytes = Buffer.from(content);
    return new Upload(name, type, bytes.length, createHash('sha256').update(bytes).digest('hex'), bytes);
  }

  /** A new stream of the content, each time. */
  stream(): Readable {
    const content = this.#content;
    return typeof content === 'string' ? createReadStream(content) : Readable.from([content], { objectMode: false });
  }

  /** All of the content, in memory. */
  async bytes(): Promise<Buffer> {
    return typeof this.#content === 'string' ? readFile(this.#content) : Buffer.from(this.#content);
  }

  /** Keeps a copy at `path`, in place of any file that is there. */
  saveTo(path: string): Promise<void> {
    return typeof this.#content === 'string' ? copyFile(this.#content, path) : writeFile(path, this.#content);
  }
}

/** An upload whose content is in a temporary file. */
export const uploadAt = (
  path: string,
  { name, type, size, sha256 }: Pick<Upload, 'name' | 'type' | 'size' | 'sha256'>,
): Upload => Reflect.construct(Upload, [name, type, size, sha256, path]);
