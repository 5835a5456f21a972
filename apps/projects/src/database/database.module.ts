import { join } from 'node:path';
import { Global, Logger, Module } from '@nestjs/common';
import { CamelCasePlugin, type Dialect, PostgresDialect, type SqliteDatabase, SqliteDialect } from 'kysely';
import Sqlite from 'libsql';
import pg from 'pg';
import { Settings } from '../settings.js';
import { Database } from './database.js';
import { migrate } from './migrations.js';

async function openDatabase({ databaseUrl, dataFolder }: Settings): Promise<Database> {
  const dialect = databaseUrl ? postgres(databaseUrl) : sqlite(join(dataFolder, 'projects.db'));
  const database = new Database({ dialect, plugins: [new CamelCasePlugin()] });
  await migrate(database, Boolean(databaseUrl));
  return database;
}

function postgres(connectionString: string): Dialect {
  const pool = new pg.Pool({ connectionString, connectionTimeoutMillis: 2000 });
  // Unheard, a lost connection would end the process.
  pool.on('error', ({ message }) => Logger.warn(message, 'Database'));
  pool.on('connect', (client) => client.on('error', () => undefined));
  return new PostgresDialect({ pool });
}

function sqlite(file: string): Dialect {
  const database = new Sqlite(file);
  database.exec('pragma busy_timeout = 2000; pragma journal_mode = wal; pragma foreign_keys = on');
  return new SqliteDialect({ database: database as unknown as SqliteDatabase });
}

@Global()
@Module({
  providers: [{ provide: Database, inject: [Settings], useFactory: openDatabase }],
  exports: [Database],
})
export class DatabaseModule {}
