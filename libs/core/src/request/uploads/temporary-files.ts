import { createHash, randomUUID } from 'node:crypto';
import { type FileHandle, mkdir, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Logger } from '@nestjs/common';
import { type Upload, uploadAt } from '../../declare/upload.js';

const logger = new Logger('CommandApi');

/** The files of one request. */
export class TemporaryFiles {
  private readonly paths: string[] = [];
  private readonly writes: Promise<unknown>[] = [];
  private isRemoved = false;

  /** An empty `directory` is the system's. */
  constructor(private readonly directory: string) {}

  store(chunks: AsyncIterable<Buffer>, name: string, type: string): Promise<Upload> {
    const stored = this.create(chunks, name, type);
    this.writes.push(stored);
    return stored;
  }

  private async create(chunks: AsyncIterable<Buffer>, name: string, type: string): Promise<Upload> {
    if (this.isRemoved) throw new Error('The request has been answered, so its upload is no longer taken in.');
    if (this.directory) await mkdir(this.directory, { recursive: true, mode: 0o700 });
    const path = join(this.directory || tmpdir(), `command-api-upload-${randomUUID()}`);
    const file = await open(path, 'wx', 0o600);
    this.paths.push(path);
    try {
      return uploadAt(path, { name, type, ...(await write(chunks, file)) });
    } finally {
      await file.close();
    }
  }

  /** Never fails: the reply may be gone by now. */
  async remove(): Promise<void> {
    this.isRemoved = true;
    // A file that is still being opened would appear after its removal.
    await Promise.allSettled(this.writes);
    for (const path of this.paths.splice(0)) {
      await rm(path, { force: true }).catch((error: Error) => logger.error(`An upload stays behind: ${error.message}`));
    }
  }
}

async function write(chunks: AsyncIterable<Buffer>, file: FileHandle): Promise<{ size: number; sha256: string }> {
  const hash = createHash('sha256');
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    hash.update(chunk);
    // Unlike write(), this goes on until the whole chunk is written.
    await file.writeFile(chunk);
  }
  return { size, sha256: hash.digest('hex') };
}
