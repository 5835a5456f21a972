import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { UserProvider } from 'nest-command-api/auth';
import { Database, type Tables } from '../database/database.js';

type Row = Tables['accounts'];

/** The table of accounts. As a `UserProvider`, it is all that the auth module needs to log people in. */
@Injectable()
export class Accounts implements UserProvider {
  constructor(private readonly db: Database) {}

  /** Gives nothing if the name is taken. */
  add(username: string, passwordHash: string): Promise<Row | undefined> {
    return this.db
      .insertInto('accounts')
      .values({ id: randomUUID(), username: username.toLowerCase(), passwordHash })
      .onConflict((conflict) => conflict.column('username').doNothing())
      .returningAll()
      .executeTakeFirst();
  }

  findByUsername(username: string): Promise<Row | undefined> {
    return this.db.selectFrom('accounts').selectAll().where('username', '=', username.toLowerCase()).executeTakeFirst();
  }

  findById(id: string): Promise<Row | undefined> {
    return this.db.selectFrom('accounts').selectAll().where('id', '=', id).executeTakeFirst();
  }

  /** Tells whether the account still had the old hash. */
  async updatePasswordHash(id: string, newHash: string, oldHash: string): Promise<boolean> {
    const { numUpdatedRows } = await this.db
      .updateTable('accounts')
      .set({ passwordHash: newHash })
      .where('id', '=', id)
      .where('passwordHash', '=', oldHash)
      .executeTakeFirstOrThrow();
    return numUpdatedRows > 0;
  }
}
