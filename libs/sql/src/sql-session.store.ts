import type { Attempts, Revocation, SessionStore, StoredSession } from '../../auth/src/index.js';
import { sessionMigrations } from './session-migrations.js';
import { SqlConnection, type SqlStoreOptions } from './sql-connection.js';

/** Keeps a statement within the databases' limits on parameters, and a purge's locks short. */
const BATCH = 1000;

/**
 * Sessions in PostgreSQL or SQLite. It creates and migrates its own tables.
 *
 * @example
 * sessions: { users, store: new SqlSessionStore({ url: process.env.DATABASE_URL }) }
 */
export class SqlSessionStore implements SessionStore {
  private readonly connection: SqlConnection;

  constructor(options: SqlStoreOptions) {
    this.connection = new SqlConnection(options, 'sessions', sessionMigrations);
  }

  open(): Promise<void> {
    return this.connection.open();
  }

  close(): Promise<void> {
    return this.connection.close();
  }

  async create({ id, userId, revision, expiresAt, data }: StoredSession): Promise<void> {
    const { db, table } = await this.connection.ready();
    await db
      .insertInto(table('sessions'))
      .values({ id, user_id: userId, revision, expires_at: expiresAt, data })
      .execute();
  }

  async find(id: string): Promise<StoredSession | undefined> {
    return (await this.select('id', id))[0];
  }

  list(userId: string): Promise<StoredSession[]> {
    return this.select('user_id', userId);
  }

  async replace({ id, revision, expiresAt, data }: StoredSession): Promise<boolean> {
    const { db, table } = await this.connection.ready();
    const { numUpdatedRows } = await db
      .updateTable(table('sessions'))
      .set({ revision, expires_at: expiresAt, data })
      .where('id', '=', id)
      .where('revision', '=', revision - 1)
      .executeTakeFirstOrThrow();
    return numUpdatedRows > 0;
  }

  async revoke(revocations: readonly Revocation[]): Promise<void> {
    const database = await this.connection.ready();
    // One writer at a time, so that positions become visible in order and a reader's cursor passes none by.
    await database.exclusively('revocations', async ({ db, table }) => {
      if (revocations.some(({ kind }) => kind === 'everyone')) await db.deleteFrom(table('sessions')).execute();
      for (let start = 0; start < revocations.length; start += BATCH) {
        const batch = revocations.slice(start, start + BATCH);
        const ids = batch.filter(({ kind }) => kind === 'session').map(({ id }) => id);
        if (ids.length > 0) await db.deleteFrom(table('sessions')).where('id', 'in', ids).execute();
        const rows = batch.map(({ kind, id, expiresAt }) => ({ kind, id, expires_at: expiresAt }));
        await db.insertInto(table('revocations')).values(rows).execute();
      }
    });
  }

  async revocationsSince(cursor = '0'): Promise<{ revocations: Revocation[]; cursor: string }> {
    const { db, table } = await this.connection.ready();
    const rows = await db
      .selectFrom(table('revocations'))
      .selectAll()
      .where('position', '>', Number(cursor))
      .where('expires_at', '>', Date.now())
      .orderBy('position')
      .execute();
    return {
      revocations: rows.map(({ kind, id, expires_at }) => ({ kind, id, expiresAt: Number(expires_at) })),
      cursor: String(rows.at(-1)?.position ?? cursor),
    };
  }

  async addAttempts(key: string, amount: number, expiresAt: number): Promise<Attempts> {
    const { db, sql, table } = await this.connection.ready();
    const name = table('login_attempts');
    const [count, windowEnd] = [sql.ref(`${name}.count`), sql.ref(`${name}.expires_at`)];
    const isOver = sql`${windowEnd} <= ${Date.now()}`;
    const row = await db
      .insertInto(name)
      .values({ id: key, count: Math.max(0, amount), expires_at: expiresAt })
      .onConflict((conflict) =>
        conflict.column('id').doUpdateSet({
          count: sql`case when ${isOver} then excluded.count when ${count} + ${amount} < 0 then 0 else ${count} + ${amount} end`,
          expires_at: sql`case when ${isOver} then excluded.expires_at else ${windowEnd} end`,
        }),
      )
      .returning(['count', 'expires_at'])
      .executeTakeFirstOrThrow();
    return { count: Number(row.count), expiresAt: Number(row.expires_at) };
  }

  async purge(): Promise<number> {
    const { db, table } = await this.connection.ready();
    let total = 0;
    for (const [name, key] of Object.entries({ sessions: 'id', revocations: 'position', login_attempts: 'id' })) {
      for (let deleted = BATCH; deleted === BATCH; total += deleted) {
        const now = Date.now();
        const batch = db.selectFrom(table(name)).select(key).where('expires_at', '<=', now).limit(BATCH);
        const query = db.deleteFrom(table(name)).where(key, 'in', batch).where('expires_at', '<=', now);
        deleted = Number((await query.executeTakeFirstOrThrow()).numDeletedRows);
      }
    }
    return total;
  }

  private async select(column: string, value: string): Promise<StoredSession[]> {
    const { db, table } = await this.connection.ready();
    const rows = await db.selectFrom(table('sessions')).selectAll().where(column, '=', value).execute();
    return rows.map(({ id, user_id, revision, expires_at, data }) => ({
      id,
      userId: user_id,
      revision: Number(revision),
      expiresAt: Number(expires_at),
      data,
    }));
  }
}
