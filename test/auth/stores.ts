import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { RedisSessionStore } from 'nest-command-api/redis';
import { SqlSessionStore } from 'nest-command-api/sql';
import pg from 'pg';
import { available, describeWith } from '../support/needs.js';

export async function queryPostgres(text) {
  const client = new pg.Client(available.TEST_DATABASE_URL);
  await client.connect();
  return client.query(text).finally(() => client.end());
}

/** Runs the body once for each store that processes can share. `place()` gives the options of a new, empty one. */
export function describeSharedStores(name, body) {
  const unique = () => `t${randomBytes(6).toString('hex')}_`;

  describe(`${name}, on SQLite`, () => {
    let folder;
    beforeAll(() => void (folder = mkdtempSync(join(tmpdir(), 'sessions-'))));
    body({ kind: 'sqlite', Store: SqlSessionStore, place: () => ({ url: join(folder, unique(), 'app.db') }) });
    afterAll(() => rmSync(folder, { recursive: true }));
  });

  describeWith('TEST_DATABASE_URL', `${name}, on PostgreSQL`, () => {
    const schema = unique();
    const url = () => `${available.TEST_DATABASE_URL}?options=-c%20search_path%3D${schema}`;
    beforeAll(() => queryPostgres(`create schema ${schema}`));
    body({ kind: 'postgres', Store: SqlSessionStore, place: () => ({ url: url(), tablePrefix: unique() }) });
    afterAll(() => queryPostgres(`drop schema ${schema} cascade`));
  });

  describeWith('TEST_REDIS_URL', `${name}, on Redis`, () => {
    const [url, prefix] = [available.TEST_REDIS_URL, unique()];
    body({ kind: 'redis', Store: RedisSessionStore, place: () => ({ url, keyPrefix: prefix + unique() }) });
    afterAll(async () => {
      const redis = new Redis(url);
      for await (const keys of redis.scanStream({ match: `${prefix}*` })) if (keys.length > 0) await redis.del(keys);
      redis.disconnect();
    });
  });
}
