import type { OnApplicationShutdown } from '@nestjs/common';
import { type Generated, Kysely, WithSchemaPlugin } from 'kysely';
import { postgresAt, sqliteAt } from './dialects.js';

export interface User {
  id: string;
  username: string;
  email: string;
  passwordHash: string;
  bio: string | null;
  image: string | null;
}

/** Times are ISO 8601 text, which both databases keep and sort alike. */
interface Tables {
  users: User;
  follows: { followerId: string; followedId: string };
  articles: {
    id: Generated<number>;
    slug: string;
    title: string;
    description: string;
    body: string;
    authorId: string;
    createdAt: string;
    updatedAt: string;
  };
  tags: { articleId: number; tag: string; position: number };
  favorites: { articleId: number; userId: string };
  comments: { id: Generated<number>; articleId: number; authorId: string; body: string; createdAt: string };
  secrets: { name: string; value: string };
}

/** A `postgres://` URL with the schema for the tables, or the path of a SQLite file. */
export class DatabaseLocation {
  constructor(
    readonly url: string,
    readonly schema = 'conduit',
  ) {}

  get isPostgres(): boolean {
    return /^postgres(ql)?:/.test(this.url);
  }
}

export class Database extends Kysely<Tables> implements OnApplicationShutdown {
  constructor({ url, schema, isPostgres }: DatabaseLocation) {
    super({
      dialect: isPostgres ? postgresAt(url) : sqliteAt(url),
      plugins: isPostgres ? [new WithSchemaPlugin(schema)] : [],
    });
  }

  onApplicationShutdown(): Promise<void> {
    return this.destroy();
  }
}
