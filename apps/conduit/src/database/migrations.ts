import { type ColumnDefinitionBuilder, Kysely, type Migration, Migrator, sql } from 'kysely';
import { Database, DatabaseLocation } from './database.js';

type Column = (column: ColumnDefinitionBuilder) => ColumnDefinitionBuilder;

const required: Column = (column) => column.notNull();
const partOf =
  (table: string): Column =>
  (column) =>
    column.notNull().references(`${table}.id`).onDelete('cascade');

async function createTables({ schema }: Kysely<unknown>, isPostgres: boolean): Promise<void> {
  const numbered = (table: string) =>
    isPostgres
      ? schema.createTable(table).addColumn('id', 'bigserial', (column) => column.primaryKey())
      : schema.createTable(table).addColumn('id', 'integer', (column) => column.primaryKey().autoIncrement());

  const statements = [
    schema
      .createTable('users')
      .addColumn('id', 'text', (column) => column.primaryKey())
      .addColumn('username', 'text', (column) => column.notNull().unique())
      .addColumn('email', 'text', required)
      .addColumn('passwordHash', 'text', required)
      .addColumn('bio', 'text')
      .addColumn('image', 'text'),
    schema
      .createIndex('users_email')
      .unique()
      .on('users')
      .expression(sql`lower(email)`),
    schema
      .createTable('follows')
      .addColumn('followerId', 'text', partOf('users'))
      .addColumn('followedId', 'text', partOf('users'))
      .addPrimaryKeyConstraint('follows_key', ['followerId', 'followedId']),
    numbered('articles')
      .addColumn('slug', 'text', (column) => column.notNull().unique())
      .addColumn('title', 'text', required)
      .addColumn('description', 'text', required)
      .addColumn('body', 'text', required)
      .addColumn('authorId', 'text', partOf('users'))
      .addColumn('createdAt', 'text', required)
      .addColumn('updatedAt', 'text', required),
    schema.createIndex('articles_author').on('articles').column('authorId'),
    schema
      .createTable('tags')
      .addColumn('articleId', 'bigint', partOf('articles'))
      .addColumn('tag', 'text', required)
      .addColumn('position', 'integer', required)
      .addPrimaryKeyConstraint('tags_key', ['articleId', 'tag']),
    schema.createIndex('tags_tag').on('tags').column('tag'),
    schema
      .createTable('favorites')
      .addColumn('articleId', 'bigint', partOf('articles'))
      .addColumn('userId', 'text', partOf('users'))
      .addPrimaryKeyConstraint('favorites_key', ['articleId', 'userId']),
    numbered('comments')
      .addColumn('articleId', 'bigint', partOf('articles'))
      .addColumn('authorId', 'text', partOf('users'))
      .addColumn('body', 'text', required)
      .addColumn('createdAt', 'text', required),
    schema.createIndex('comments_article').on('comments').column('articleId'),
    schema
      .createTable('secrets')
      .addColumn('name', 'text', (column) => column.primaryKey())
      .addColumn('value', 'text', required),
  ];
  for (const statement of statements) await statement.execute();
}

/** Applies the steps that the database has not seen. Add a step for each change; never alter a released one. */
export async function migrate(db: Database, { isPostgres, schema }: DatabaseLocation): Promise<void> {
  const steps: Record<string, Migration> = { '001-tables': { up: (locked) => createTables(locked, isPostgres) } };
  const { error } = await new Migrator({
    db,
    provider: { getMigrations: async () => steps },
    migrationTableSchema: isPostgres ? schema : undefined,
  }).migrateToLatest();
  if (error) throw error;
}
