import { Injectable } from '@nestjs/common';
import { NotFound } from '../common/errors.js';
import { Database } from '../database/database.js';
import { ProfileView } from './profile.view.js';

type Profile = ProfileView & { id: string };

/** Users as others see them. `viewerId` is the user who looks, if they are logged in. */
@Injectable()
export class ProfileRepository {
  constructor(private readonly db: Database) {}

  async get(username: string, viewerId?: string): Promise<Profile> {
    const [profile] = await this.where('username', [username], viewerId);
    if (!profile) throw new NotFound('profile');
    return profile;
  }

  /** Gives each row its author, with one query for all. */
  async withAuthors<Row extends { authorId: string }>(
    rows: Row[],
    viewerId?: string,
  ): Promise<(Row & { author: ProfileView })[]> {
    if (rows.length === 0) return [];
    const profiles = await this.where('id', [...new Set(rows.map(({ authorId }) => authorId))], viewerId);
    const byId = new Map(profiles.map((profile) => [profile.id, profile]));
    return rows.map((row) => ({ ...row, author: byId.get(row.authorId)! }));
  }

  async follow(followerId: string, followedId: string): Promise<void> {
    await this.db
      .insertInto('follows')
      .values({ followerId, followedId })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }

  async unfollow(followerId: string, followedId: string): Promise<void> {
    await this.db
      .deleteFrom('follows')
      .where('followerId', '=', followerId)
      .where('followedId', '=', followedId)
      .execute();
  }

  private async where(column: 'id' | 'username', values: string[], viewerId = ''): Promise<Profile[]> {
    const rows = await this.db
      .selectFrom('users')
      .leftJoin('follows', (join) => join.onRef('followedId', '=', 'id').on('followerId', '=', viewerId))
      .select(['id', 'username', 'bio', 'image', 'followerId'])
      .where(column, 'in', values)
      .execute();
    return rows.map(({ followerId, ...user }) => ({ ...user, following: followerId !== null }));
  }
}
