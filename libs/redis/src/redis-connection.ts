import { createHash } from 'node:crypto';
import { Logger } from '@nestjs/common';
import type { Redis } from 'ioredis';
import { loadPeer, MissingPeerError } from '../../support/src/index.js';

/** Where a Redis store keeps its keys. */
export interface RedisStoreOptions {
  /** `redis://…`, or `rediss://…` for TLS. */
  url: string;
  /** Begins every key. Default: `command-api:`. */
  keyPrefix?: string;
  /** Further options for ioredis, such as `tls` or `sentinels`. */
  clientOptions?: object;
}

/** A Lua script, which Redis runs atomically. `ARGV[1]` is the store's key prefix, and its own arguments follow. */
export class Script {
  readonly sha: string;

  constructor(readonly source: string) {
    this.sha = createHash('sha1').update(source).digest('hex');
  }
}

const TIMEOUT = 2000;

/** What every Redis store stands on: connects on first use, reconnects by itself, and fails at once while it is down. */
export class RedisConnection {
  private readonly prefix: string;
  private client: Promise<Redis> | undefined;
  private lastFailure = 'not connected';

  /** `namespace` names the store and the version of its keys, as in `sessions:v1`. */
  constructor(
    private readonly options: RedisStoreOptions,
    namespace: string,
  ) {
    if (!/^rediss?:\/\//.test(options.url))
      throw new Error('A Redis store needs a url such as redis://localhost:6379.');
    this.prefix = `${options.keyPrefix ?? 'command-api:'}${namespace}:`;
  }

  /** For boot: rejects if the driver is missing. A server that is down is logged, and tried again later. */
  async open(): Promise<void> {
    try {
      await this.ready();
    } catch (error) {
      if (error instanceof MissingPeerError) throw error;
      new Logger('RedisStore').error((error as Error).message);
    }
  }

  async run<T>(script: Script, ...values: (string | number)[]): Promise<T> {
    const client = await this.ready();
    try {
      return (await client.evalsha(script.sha, 0, this.prefix, ...values)) as T;
    } catch (error) {
      if (!String(error).includes('NOSCRIPT')) throw error;
      return (await client.eval(script.source, 0, this.prefix, ...values)) as T;
    }
  }

  async close(): Promise<void> {
    const { client } = this;
    this.client = undefined;
    (await client?.catch(() => undefined))?.disconnect();
  }

  private async ready(): Promise<Redis> {
    const client = await (this.client ??= this.connect());
    if (client.status !== 'ready') throw new Error(`Redis is not ready: ${this.lastFailure}`);
    return client;
  }

  private async connect(): Promise<Redis> {
    const { Redis } = await loadPeer('ioredis', () => import('ioredis'));
    const client = new Redis(this.options.url, {
      connectTimeout: TIMEOUT,
      commandTimeout: TIMEOUT,
      // A link that falls silent is dropped and made anew.
      socketTimeout: TIMEOUT,
      retryStrategy: (attempt) => Math.min(attempt * 50, 500),
      ...this.options.clientOptions,
      lazyConnect: true,
      // A command that was reported as failed must not run later.
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      maxRetriesPerRequest: 0,
    });
    client.on('error', ({ message, code }: NodeJS.ErrnoException) => (this.lastFailure = message || String(code)));
    await client.connect().catch(() => undefined);
    return client;
  }
}
