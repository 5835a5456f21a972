import { Logger } from '@nestjs/common';
import type { Kysely, Sql } from 'kysely';
import { loadPeer, MissingPeerError } from '../../support/src/index.js';
import { type Dialect, type OpenDatabase, openPostgres, openSqlite } from './drivers.js';
import { migrate, type Migration, NewerSchemaError } from './migrate.js';

/** Where a SQL store keeps its tables. */
export interface SqlStoreOptions {
  /** `postgres://…`, or for SQLite a path, `file:PATH` or `:memory:`. */
  url?: string;
  /** Your own Kysely instance on PostgreSQL or SQLite, in place of `url`. It is not closed at shutdown. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- Kysely's own way to say "any tables"
  db?: Kysely<any>;
  /** Begins the name of every table. Default: `command_api_`. */
  tablePrefix?: string;
}

/** A database whose tables are up to date, as a store uses it. */
export interface Database {
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- table names are known only at run time
  readonly db: Kysely<any>;
  /** Kysely's template tag. Kysely is an optional peer, so no file imports it statically. */
  readonly sql: Sql;
  readonly dialect: Dialect;
  /** The name of a table or an index, with the prefix. */
  table(name: string): string;
  /** Runs a transaction that waits for all others of the same name, in every process. */
  exclusively<T>(name: string, work: (database: Database) => Promise<T>): Promise<T>;
}

/** What every SQL store stands on: connects and migrates on first use, and tries again after a failure. */
export class SqlConnection {
  private readonly prefix: string;
  private opened: Promise<OpenDatabase> | undefined;
  private migrated: Promise<Database> | undefined;

  /** `migrations` are those of the named store, oldest first. A released one is never changed. */
  constructor(
    private readonly options: SqlStoreOptions,
    private readonly store: string,
    private readonly migrations: readonly Migration[],
  ) {
    this.prefix = options.tablePrefix ?? 'command_api_';
    if (!/^[a-z0-9_]{0,30}$/.test(this.prefix)) {
      throw new Error('tablePrefix takes up to 30 lower-case letters, digits and underscores.');
    }
    if (!options.url === !options.db) throw new Error('A SQL store needs either a url or a db.');
    const scheme = /^([a-z][a-z\d+.-]+):\/\//i.exec(options.url ?? '')?.[1];
    if (scheme && !/^(postgres(ql)?|file)$/.test(scheme)) {
      throw new Error(`A SQL store cannot use a ${scheme}:// URL. Give postgres://… or the path of a SQLite file.`);
    }
  }

  /** For boot: rejects for what only the user can mend. A database that is down is logged, and tried again later. */
  async open(): Promise<void> {
    try {
      await this.ready();
    } catch (error) {
      if (error instanceof MissingPeerError || error instanceof NewerSchemaError) throw error;
      const { message, code } = error as NodeJS.ErrnoException;
      new Logger('SqlStore').error(`The database for ${this.store} is not ready: ${message || code}`);
    }
  }

  ready(): Promise<Database> {
    return (this.migrated ??= this.connectAndMigrate().catch((error) => {
      this.migrated = undefined;
      throw error;
    }));
  }

  async close(): Promise<void> {
    const { opened, migrated } = this;
    this.opened = this.migrated = undefined;
    await migrated?.catch(() => undefined);
    await (await opened?.catch(() => undefined))?.close();
  }

  private async connectAndMigrate(): Promise<Database> {
    this.opened ??= this.connect().catch((error) => {
      this.opened = undefined;
      throw error;
    });
    const { db, dialect } = await this.opened;
    const database = toDatabase(db, (await loadKysely()).sql, dialect, this.prefix);
    await migrate(database, this.store, this.migrations);
    return database;
  }

  private async connect(): Promise<OpenDatabase> {
    const { url = '', db } = this.options;
    const kysely = await loadKysely();
    if (!db) return /^postgres(ql)?:/.test(url) ? openPostgres(kysely, url) : openSqlite(kysely, url);
    // By name, since the app may have loaded Kysely's other build.
    const dialect = /sqlite/i.test(db.getExecutor().adapter.constructor.name) ? 'sqlite' : 'postgres';
    return { db: db.withoutPlugins(), dialect, close: async () => undefined };
  }
}

const loadKysely = () => loadPeer('kysely@0.28', () => import('kysely'));

function toDatabase(db: Database['db'], sql: Sql, dialect: Dialect, prefix: string): Database {
  return {
    db,
    sql,
    dialect,
    table: (name) => prefix + name,
    exclusively: (name, work) =>
      db.connection().execute(async (connection) => {
        // Kysely's own `begin` takes SQLite's write lock too late to wait for it.
        await sql
          .raw(dialect === 'sqlite' ? 'begin immediate' : 'begin isolation level read committed')
          .execute(connection);
        try {
          if (dialect === 'postgres') {
            // An instance that is cut off while it holds the lock must not keep it from the others.
            await sql`select set_config('idle_in_transaction_session_timeout', '10s', true),
              pg_advisory_xact_lock(hashtext(${prefix + name}))`.execute(connection);
          }
          const result = await work(toDatabase(connection, sql, dialect, prefix));
          await sql`commit`.execute(connection);
          return result;
        } catch (error) {
          await sql`rollback`.execute(connection).catch(() => undefined);
          throw error;
        }
      }),
  };
}
