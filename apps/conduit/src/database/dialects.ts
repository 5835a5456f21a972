import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { Logger } from '@nestjs/common';
import { type Dialect, PostgresDialect, type SqliteDatabase, SqliteDialect } from 'kysely';
import Sqlite from 'libsql';
import pg from 'pg';

export function postgresAt(connectionString: string): Dialect {
  const types = new pg.TypeOverrides();
  // Ids and counts, which stay far below 2^53.
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const pool = new pg.Pool({ connectionString, types, connectionTimeoutMillis: 5000 });
  // Unheard, the loss of an idle connection would end the process.
  pool.on('error', ({ message }) => new Logger('Database').warn(message));
  return new PostgresDialect({ pool });
}

export function sqliteAt(url: string): Dialect {
  const path = url.replace(/^(file|sqlite):(\/\/)?/, '');
  if (path.includes('://')) throw new Error('DATABASE_URL must be postgres://… or the path of a SQLite file.');
  mkdirSync(dirname(path), { recursive: true });
  const database = new Sqlite(path);
  database.exec('pragma busy_timeout = 2000; pragma journal_mode = wal; pragma foreign_keys = on');
  return new SqliteDialect({ database: database as unknown as SqliteDatabase });
}
