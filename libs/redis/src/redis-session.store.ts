import { randomUUID } from 'node:crypto';
import type { Attempts, Revocation, SessionStore, StoredSession } from '../../auth/src/index.js';
import { RedisConnection, type RedisStoreOptions } from './redis-connection.js';
import { ADD_ATTEMPTS, CREATE, FIND, LIST, READ_LOG, REPLACE, REVOKE, TRIM_LOG } from './session-scripts.js';

type Row = [id: string, userId: string, revision: string, expiresAt: string, data: string];

/** An expired session stays a while, so that its refresh token is reported as expired and not as unknown. */
const KEPT_AFTER_EXPIRY = 60 * 60_000;

/**
 * Sessions in Redis, where they expire by themselves. Redis Cluster is not supported.
 *
 * @example
 * sessions: { users, store: new RedisSessionStore({ url: 'redis://localhost:6379' }) }
 */
export class RedisSessionStore implements SessionStore {
  private readonly redis: RedisConnection;

  constructor(options: RedisStoreOptions) {
    this.redis = new RedisConnection(options, 'sessions:v1');
  }

  open(): Promise<void> {
    return this.redis.open();
  }

  close(): Promise<void> {
    return this.redis.close();
  }

  async create(session: StoredSession): Promise<void> {
    await this.redis.run(CREATE, ...toArguments(session), randomUUID());
  }

  async find(id: string): Promise<StoredSession | undefined> {
    const row = await this.redis.run<Row | null>(FIND, id);
    return row ? toSession(row) : undefined;
  }

  async list(userId: string): Promise<StoredSession[]> {
    return (await this.redis.run<Row[]>(LIST, userId)).map(toSession);
  }

  async replace(session: StoredSession): Promise<boolean> {
    return (await this.redis.run(REPLACE, ...toArguments(session))) === 1;
  }

  async revoke(revocations: readonly Revocation[]): Promise<void> {
    await this.redis.run(REVOKE, Date.now(), JSON.stringify(revocations.map((entry) => JSON.stringify(entry))));
  }

  async revocationsSince(cursor = '0'): Promise<{ revocations: Revocation[]; cursor: string }> {
    const entries = await this.redis.run<string[]>(READ_LOG, cursor);
    return {
      revocations: entries.map((entry) => JSON.parse(entry.slice(entry.indexOf(' ')))),
      cursor: entries.at(-1)?.split(' ')[0] ?? cursor,
    };
  }

  async addAttempts(key: string, amount: number, expiresAt: number): Promise<Attempts> {
    const [count, end] = await this.redis.run<[number, string]>(ADD_ATTEMPTS, key, amount, expiresAt, Date.now());
    return { count, expiresAt: Number(end) };
  }

  /** Only the log needs it: the other keys expire by themselves. */
  async purge(): Promise<number> {
    const deleted = await this.redis.run<number>(TRIM_LOG, Date.now());
    return deleted === 0 ? 0 : deleted + (await this.purge());
  }
}

function toArguments({ id, userId, revision, expiresAt, data }: StoredSession): (string | number)[] {
  return [id, userId, revision, expiresAt, data, expiresAt + KEPT_AFTER_EXPIRY, Date.now()];
}

function toSession([id, userId, revision, expiresAt, data]: Row): StoredSession {
  return { id, userId, revision: Number(revision), expiresAt: Number(expiresAt), data };
}
