import type { ColumnDefinitionBuilder } from 'kysely';
import type { Migration } from './migrate.js';
import type { Database } from './sql-connection.js';

const required = (column: ColumnDefinitionBuilder) => column.notNull();
const primary = (column: ColumnDefinitionBuilder) => column.notNull().primaryKey();

export const sessionMigrations: readonly Migration[] = [
  async function createTables({ db, table, dialect }: Database): Promise<void> {
    await db.schema
      .createTable(table('sessions'))
      .addColumn('id', 'text', primary)
      .addColumn('user_id', 'text', required)
      .addColumn('revision', 'integer', required)
      .addColumn('expires_at', 'bigint', required)
      .addColumn('data', 'text', required)
      .execute();
    await db.schema.createIndex(table('sessions_user_id')).on(table('sessions')).column('user_id').execute();

    const revocations = db.schema.createTable(table('revocations'));
    // Without AUTOINCREMENT, SQLite gives the position of a purged row out again.
    const numbered =
      dialect === 'sqlite'
        ? revocations.addColumn('position', 'integer', (column) => primary(column).autoIncrement())
        : revocations.addColumn('position', 'bigserial', primary);
    await numbered
      .addColumn('kind', 'text', required)
      .addColumn('id', 'text', required)
      .addColumn('expires_at', 'bigint', required)
      .execute();

    await db.schema
      .createTable(table('login_attempts'))
      .addColumn('id', 'text', primary)
      .addColumn('count', 'integer', required)
      .addColumn('expires_at', 'bigint', required)
      .execute();

    for (const name of ['sessions', 'revocations', 'login_attempts']) {
      await db.schema
        .createIndex(table(`${name}_expires_at`))
        .on(table(name))
        .column('expires_at')
        .execute();
    }
  },
];
