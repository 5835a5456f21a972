import { randomBytes } from 'node:crypto';
import { Redis } from 'ioredis';
import pg from 'pg';

/** A new schema and a new key prefix, which are all that the drill writes to. `atEnd` is given their removal. */
export async function openWorkspace({ databaseUrl, redisUrl }, atEnd) {
  const prefix = `drill_${randomBytes(6).toString('hex')}`;
  const url = new URL(databaseUrl);
  // libpq's format, in which a space is %20 and never "+".
  url.search += `${url.search ? '&' : ''}options=-c%20search_path%3D${prefix}`;

  const ledger = new pg.Pool({ connectionString: url.href, max: 1, connectionTimeoutMillis: 5000 });
  atEnd(() => ledger.end());
  await ledger
    .query(
      `create schema ${prefix};
       create table ${prefix}.runs (run serial primary key, key text not null, began_at bigint not null);
       create table ${prefix}.effects (id text primary key, key text not null)`,
    )
    .catch(blame('DATABASE_URL'));
  atEnd(() => ledger.query(`drop schema ${prefix} cascade`));

  const redis = new Redis(redisUrl, { lazyConnect: true, retryStrategy: () => null });
  // The rejection of connect() does not say why.
  await new Promise((resolve, reject) => redis.on('error', reject).connect().then(resolve, reject)).catch(
    blame('REDIS_URL'),
  );
  atEnd(() => redis.disconnect());
  atEnd(async () => {
    for await (const keys of redis.scanStream({ match: `${prefix}:*`, count: 1000 })) {
      if (keys.length > 0) await redis.unlink(keys);
    }
  });
  return { prefix, ledgerUrl: url.href, rowsOf: async (text, values) => (await ledger.query(text, values)).rows };
}

const blame = (variable) => (error) => {
  throw new Error(`The server at ${variable} cannot be used: ${error.message || error.code}`);
};
