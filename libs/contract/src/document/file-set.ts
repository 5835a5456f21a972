import { readFileSync } from 'node:fs';
import { ContractError } from '../contract.error.js';
import { nameOfUrl, SourceFile, type Yaml } from './source-file.js';

const FETCH_TIMEOUT = 10_000;
const MAX_FETCHED_BYTES = 32 * 1024 * 1024;
const MAX_FETCHED_FILES = 500;

/** Why a file cannot be had, for whoever refers to it to report. */
export class Unavailable extends Error {}

class NotFetchedYet extends Error {
  constructor(readonly url: URL) {
    super();
  }
}

/** The files of one document, each read once. */
export class FileSet {
  private readonly files = new Map<string, SourceFile>();
  private readonly fetched = new Map<string, Uint8Array | Unavailable>();

  constructor(
    private readonly yaml: Yaml,
    private readonly allowedOrigins: readonly string[],
  ) {}

  /** Runs `work`, which may call `get`, and runs it again after each file that had to be fetched. */
  async run<T>(work: () => T): Promise<T> {
    for (;;) {
      try {
        return work();
      } catch (error) {
        if (!(error instanceof NotFetchedYet)) throw error;
        if (this.fetched.size >= MAX_FETCHED_FILES) {
          throw new ContractError(`${error.url}: a document may fetch no more than ${MAX_FETCHED_FILES} files.`);
        }
        this.fetched.set(error.url.href, await download(error.url));
      }
    }
  }

  get(url: URL, referrer?: URL): SourceFile {
    if (url.protocol === 'file:' && referrer && referrer.protocol !== 'file:') {
      throw new Unavailable('a file from the network may not refer to a local one');
    }
    if (!this.files.has(url.href)) this.files.set(url.href, SourceFile.parse(this.yaml, url, this.read(url)));
    return this.files.get(url.href)!;
  }

  private read(url: URL): Uint8Array {
    if (url.protocol === 'file:' && !url.host) {
      try {
        return readFileSync(url);
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException;
        throw new Unavailable(`${nameOfUrl(url)} ${code === 'ENOENT' ? 'does not exist' : `cannot be read (${code})`}`);
      }
    }
    if (!/^https?:$/.test(url.protocol)) throw new Unavailable(`${url} is neither a local file nor an HTTP address`);
    if (!this.allowedOrigins.some((allowed) => new URL(allowed).origin === url.origin)) {
      throw new Unavailable(
        `${url} is on the network. Keep a copy beside the document, or allow ${url.origin} with "allowOrigins" (--allow-origin)`,
      );
    }
    const bytes = this.fetched.get(url.href) ?? new NotFetchedYet(url);
    if (bytes instanceof Error) throw bytes;
    return bytes;
  }
}

async function download(url: URL): Promise<Uint8Array | Unavailable> {
  try {
    // A redirect could lead to an origin that is not allowed.
    const response = await fetch(url, { redirect: 'manual', signal: AbortSignal.timeout(FETCH_TIMEOUT) });
    if (response.status !== 200) {
      await response.body?.cancel();
      return new Unavailable(`${url} answered ${response.status}`);
    }
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of response.body!) {
      size += chunk.length;
      if (size > MAX_FETCHED_BYTES) return new Unavailable(`${url} is larger than 32 MiB`);
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    const { message, cause } = error as Error;
    return new Unavailable(`${url} cannot be fetched: ${(cause as Error | undefined)?.message ?? message}`);
  }
}
