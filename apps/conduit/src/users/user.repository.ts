import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { AlreadyTaken, NotFound } from '../common/errors.js';
import { Database, type User } from '../database/database.js';

@Injectable()
export class UserRepository {
  constructor(private readonly db: Database) {}

  findById(id: string): Promise<User | undefined> {
    return this.db.selectFrom('users').selectAll().where('id', '=', id).executeTakeFirst();
  }

  findByEmail(email: string): Promise<User | undefined> {
    return this.db
      .selectFrom('users')
      .selectAll()
      .where(sql`lower(email)`, '=', sql`lower(${email})`)
      .executeTakeFirst();
  }

  async get(id: string): Promise<User> {
    const user = await this.findById(id);
    if (!user) throw new NotFound('user');
    return user;
  }

  async add(fields: Pick<User, 'username' | 'email' | 'passwordHash'>): Promise<User> {
    const user = { ...fields, id: randomUUID(), bio: null, image: null };
    await this.db.insertInto('users').values(user).execute().catch(rethrowAsTaken);
    return user;
  }

  /** A member that is `undefined` stays as it is. */
  async update(id: string, changes: Partial<Omit<User, 'id'>>): Promise<User> {
    if (Object.values(changes).some((value) => value !== undefined)) {
      await this.db.updateTable('users').set(changes).where('id', '=', id).execute().catch(rethrowAsTaken);
    }
    return this.get(id);
  }
}

/** Only the database can tell who was first when two requests want one name. */
function rethrowAsTaken(error: Error): never {
  const field = /unique constraint.*users[._](email|username)/i.exec(error.message)?.[1];
  throw field ? new AlreadyTaken(field) : error;
}
