import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { InMemorySessionStore, type SessionStore } from 'nest-command-api/auth';
import { RedisSessionStore } from 'nest-command-api/redis';
import { SqlSessionStore } from 'nest-command-api/sql';
import pg from 'pg';

/** An empty store, and the way to delete what it leaves behind. */
interface Place {
  readonly store: SessionStore;
  readonly remove?: () => Promise<void>;
}

const { DATABASE_URL, REDIS_URL } = process.env;
const prefix = `bench_${process.pid}_`;

function onSqlite(): Place {
  const folder = mkdtempSync(join(tmpdir(), 'bench-'));
  return {
    store: new SqlSessionStore({ url: join(folder, 'sessions.db') }),
    remove: () => rm(folder, { recursive: true }),
  };
}

function onPostgres(url: string): Place {
  async function remove(): Promise<void> {
    const client = new pg.Client(url);
    await client.connect();
    const tables = ['sessions', 'revocations', 'login_attempts', 'migrations'].map((name) => prefix + name);
    await client.query(`drop table ${tables.join(', ')}`).finally(() => client.end());
  }
  return { store: new SqlSessionStore({ url, tablePrefix: prefix }), remove };
}

function onRedis(url: string): Place {
  async function remove(): Promise<void> {
    const redis = new Redis(url);
    for await (const keys of redis.scanStream({ match: `${prefix}*` })) if (keys.length > 0) await redis.del(keys);
    redis.disconnect();
  }
  return { store: new RedisSessionStore({ url, keyPrefix: prefix }), remove };
}

/** The stores that this machine offers, by name. */
export const STORES: Record<string, (() => Place) | undefined> = {
  memory: () => ({ store: new InMemorySessionStore() }),
  sqlite: onSqlite,
  ...(DATABASE_URL && { postgres: () => onPostgres(DATABASE_URL) }),
  ...(REDIS_URL && { redis: () => onRedis(REDIS_URL) }),
};
