import { type ColumnDefinitionBuilder, type Migration, Migrator, sql } from 'kysely';
import type { Database } from './database.js';

const required = (column: ColumnDefinitionBuilder) => column.notNull();
const belongsTo = (owner: string) => (column: ColumnDefinitionBuilder) =>
  column.notNull().references(owner).onDelete('cascade');

function migrationsFor(isPostgres: boolean): Record<string, Migration> {
  const idType = isPostgres ? 'serial' : 'integer';
  // SQLite would otherwise give the id of a deleted row to the next one.
  const key = (column: ColumnDefinitionBuilder) => (isPostgres ? column : column.autoIncrement()).primaryKey();

  return {
    '001-accounts-projects-tasks': {
      async up({ schema }) {
        await schema
          .createTable('accounts')
          .addColumn('id', 'text', (column) => column.primaryKey())
          .addColumn('username', 'text', (column) => column.notNull().unique())
          .addColumn('passwordHash', 'text', required)
          .execute();
        await schema
          .createTable('projects')
          .addColumn('id', idType, key)
          .addColumn('ownerId', 'text', belongsTo('accounts.id'))
          .addColumn('name', 'text', required)
          .addColumn('description', 'text', required)
          .addUniqueConstraint('projects_name', ['ownerId', 'name'])
          .execute();
        await schema
          .createTable('tasks')
          .addColumn('id', idType, key)
          .addColumn('projectId', 'integer', belongsTo('projects.id'))
          .addColumn('title', 'text', required)
          .addColumn('notes', 'text', required)
          .addColumn('status', 'text', required)
          .addColumn('version', 'integer', (column) => column.notNull().defaultTo(1))
          .execute();
        await schema.createIndex('tasks_of_project').on('tasks').columns(['projectId', 'id']).execute();
      },
    },
    '002-attachments': {
      async up({ schema }) {
        await schema
          .createTable('attachments')
          .addColumn('id', idType, key)
          .addColumn('taskId', 'integer', belongsTo('tasks.id'))
          .addColumn('name', 'text', required)
          .addColumn('type', 'text', required)
          .addColumn('size', 'integer', required)
          .addColumn('caption', 'text', required)
          .addColumn('content', isPostgres ? 'bytea' : 'blob', required)
          .execute();
        await schema.createIndex('attachments_of_task').on('attachments').columns(['taskId', 'id']).execute();
      },
    },
  };
}

export async function migrate(db: Database, isPostgres: boolean): Promise<void> {
  const { error } = await new Migrator({
    db,
    provider: { getMigrations: async () => migrationsFor(isPostgres) },
    migrationTableName: 'projects_migrations',
    // Without a schema, the migrator takes a table of that name in any other schema for its own.
    migrationTableSchema: isPostgres ? await currentSchemaOf(db) : undefined,
  }).migrateToLatest();
  if (error) throw error;
}

async function currentSchemaOf(db: Database): Promise<string> {
  const { rows } = await sql<{ name: string }>`select current_schema() as name`.execute(db);
  return rows[0].name;
}
