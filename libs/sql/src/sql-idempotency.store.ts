import type { IdempotencyClaim, IdempotencyRecord, IdempotencyStore } from '../../idempotency/src/index.js';
import type { Migration } from './migrate.js';
import { type Database, SqlConnection, type SqlStoreOptions } from './sql-connection.js';

const TABLE = 'idempotency_keys';
const PURGE_BATCH = 1000;

const migrations: Migration[] = [
  async ({ db, table }) => {
    await db.schema
      .createTable(table(TABLE))
      .addColumn('id', 'text', (column) => column.primaryKey())
      .addColumn('owner', 'text', (column) => column.notNull())
      .addColumn('fingerprint', 'text', (column) => column.notNull())
      .addColumn('reply', 'text')
      .addColumn('expires_at', 'bigint', (column) => column.notNull())
      .execute();
    await db.schema
      .createIndex(table(`${TABLE}_expires_at`))
      .on(table(TABLE))
      .column('expires_at')
      .execute();
  },
];

/** The server's clock, so that an instance whose own runs fast cannot take a live claim. */
const nowIn = ({ sql, dialect }: Database) =>
  dialect === 'postgres' ? sql`(extract(epoch from statement_timestamp()) * 1000)::bigint` : sql`${Date.now()}`;

/**
 * Idempotency keys in PostgreSQL or SQLite. It creates and migrates its own table.
 *
 * @example
 * IdempotencyModule.forRoot({ store: new SqlIdempotencyStore({ url: process.env.DATABASE_URL }) })
 */
export class SqlIdempotencyStore implements IdempotencyStore {
  private readonly connection: SqlConnection;

  constructor(options: SqlStoreOptions) {
    this.connection = new SqlConnection(options, 'idempotency', migrations);
  }

  open(): Promise<void> {
    return this.connection.open();
  }

  close(): Promise<void> {
    return this.connection.close();
  }

  async claim(claim: IdempotencyClaim, ttl: number): Promise<IdempotencyRecord | undefined> {
    const { db, table } = await this.connection.ready();
    // The row that stood in the way may be released before it is read.
    while (!(await this.write(claim, null, ttl))) {
      const query = db.selectFrom(table(TABLE)).select(['fingerprint', 'reply']).where('id', '=', claim.key);
      const row = await query.executeTakeFirst();
      if (row) return { fingerprint: row.fingerprint, reply: row.reply ?? undefined };
    }
    return undefined;
  }

  complete(claim: IdempotencyClaim, reply: string, ttl: number): Promise<boolean> {
    return this.write(claim, reply, ttl);
  }

  async release({ key, owner }: IdempotencyClaim): Promise<void> {
    const { db, table } = await this.connection.ready();
    const held = db.deleteFrom(table(TABLE)).where('id', '=', key).where('owner', '=', owner);
    await held.where('reply', 'is', null).execute();
  }

  async purge(): Promise<number> {
    const database = await this.connection.ready();
    const { db, table } = database;
    let total = 0;
    for (let deleted = PURGE_BATCH; deleted === PURGE_BATCH; total += deleted) {
      const now = nowIn(database);
      const batch = db.selectFrom(table(TABLE)).select('id').where('expires_at', '<=', now).limit(PURGE_BATCH);
      const query = db.deleteFrom(table(TABLE)).where('id', 'in', batch).where('expires_at', '<=', now);
      deleted = Number((await query.executeTakeFirstOrThrow()).numDeletedRows);
    }
    return total;
  }

  /** Writes the row if the key is free, expired, or held by this owner. */
  private async write(
    { key, owner, fingerprint }: IdempotencyClaim,
    reply: string | null,
    ttl: number,
  ): Promise<boolean> {
    const database = await this.connection.ready();
    const { db, sql } = database;
    const [name, now] = [sql.table(database.table(TABLE)), nowIn(database)];
    const { numAffectedRows } = await sql`
      insert into ${name} as stored (id, owner, fingerprint, reply, expires_at)
      values (${key}, ${owner}, ${fingerprint}, ${reply}, ${now} + ${ttl})
      on conflict (id) do update
        set owner = excluded.owner, fingerprint = excluded.fingerprint, reply = excluded.reply, expires_at = excluded.expires_at
        where stored.expires_at <= ${now} or (stored.owner = excluded.owner and stored.reply is null)`.execute(db);
    return Number(numAffectedRows) > 0;
  }
}
