import type { Database } from './sql-connection.js';

/** One step of a store's schema. Its place in the store's list, from 1, is its version. */
export type Migration = (database: Database) => Promise<void>;

export class NewerSchemaError extends Error {}

/**
 * Applies the missing steps in one transaction, while other instances wait. Kysely's own migrator takes no lock on
 * SQLite, so two processes that start together would both run the same step.
 */
export function migrate(database: Database, store: string, migrations: readonly Migration[]): Promise<void> {
  return database.exclusively('migrations', async (locked) => {
    const { db, table } = locked;
    const versions = table('migrations');
    await db.schema
      .createTable(versions)
      .ifNotExists()
      .addColumn('store', 'text', (column) => column.notNull())
      .addColumn('version', 'integer', (column) => column.notNull())
      .addPrimaryKeyConstraint(table('migrations_key'), ['store', 'version'])
      .execute();

    const applied = (await db.selectFrom(versions).select('version').where('store', '=', store).execute()).length;
    if (applied > migrations.length) {
      throw new NewerSchemaError(
        `The tables for ${store} are at version ${applied}, and this release knows ${migrations.length}. Upgrade nest-command-api.`,
      );
    }
    for (let version = applied + 1; version <= migrations.length; version++) {
      await migrations[version - 1](locked);
      await db.insertInto(versions).values({ store, version }).execute();
    }
  });
}
