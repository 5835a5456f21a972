import { mkdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type * as KyselyModule from 'kysely';
import { loadPeer } from '../../support/src/index.js';

export type Dialect = 'postgres' | 'sqlite';

export interface OpenDatabase {
  readonly db: KyselyModule.Kysely<unknown>;
  readonly dialect: Dialect;
  close(): Promise<void>;
}

const CONNECT_TIMEOUT = 2000;
const QUERY_TIMEOUT = 10_000;
const SQLITE_BUSY_TIMEOUT = 2000;

export async function openPostgres(kysely: typeof KyselyModule, url: string): Promise<OpenDatabase> {
  const pg = await loadPeer('pg', () => import('pg'));
  const pool = new (pg.default ?? pg).Pool({
    connectionString: url,
    connectionTimeoutMillis: CONNECT_TIMEOUT,
    keepAlive: true,
    allowExitOnIdle: true,
  });
  // Unheard, a lost connection would end the process. The query that meets it reports it.
  pool.on('error', () => undefined);
  pool.on('connect', (client) => client.on('error', () => undefined));
  // A link that falls silent gives no error, and would keep its place in the pool for good.
  const watchdogs = new WeakMap<object, NodeJS.Timeout>();
  pool.on('acquire', (client) => {
    const cut = () => (client as unknown as InstanceType<typeof pg.Client>).connection.stream.destroy();
    watchdogs.set(client, setTimeout(cut, QUERY_TIMEOUT).unref());
  });
  pool.on('release', (_, client) => clearTimeout(watchdogs.get(client)));
  const db = new kysely.Kysely({ dialect: new kysely.PostgresDialect({ pool }) });
  return { db, dialect: 'postgres', close: () => db.destroy() };
}

/** SQLite blocks the thread while it waits for a lock, so the stores of one process must share their connection. */
const sqliteFiles = new Map<string, { db: KyselyModule.Kysely<unknown>; users: number }>();

export async function openSqlite(kysely: typeof KyselyModule, url: string): Promise<OpenDatabase> {
  const { default: Sqlite } = await loadPeer('libsql', () => import('libsql'));
  const name = url.startsWith('file://') ? fileURLToPath(url) : url.replace(/^(file|sqlite):/, '');
  const path = name === ':memory:' ? undefined : resolve(name);
  if (path) mkdirSync(dirname(path), { recursive: true });

  const connect = async () => {
    const database = new Sqlite(path ?? ':memory:');
    database.exec(`pragma busy_timeout = ${SQLITE_BUSY_TIMEOUT}`);
    // This switch does not wait for another process that is making it too.
    for (let triesLeft = 50; ; await sleep(20)) {
      try {
        database.exec('pragma journal_mode = wal');
        return database as unknown as KyselyModule.SqliteDatabase;
      } catch (error) {
        if (triesLeft-- > 0 && /locked|busy/i.test(String(error))) continue;
        database.close();
        throw error;
      }
    }
  };
  const shared = (path ? sqliteFiles.get(path) : undefined) ?? {
    db: new kysely.Kysely<unknown>({ dialect: new kysely.SqliteDialect({ database: connect }) }),
    users: 0,
  };
  if (path) sqliteFiles.set(path, shared);
  shared.users++;
  const close = async () => {
    if (--shared.users > 0) return;
    if (path) sqliteFiles.delete(path);
    await shared.db.destroy();
  };
  return { db: shared.db, dialect: 'sqlite', close };
}
