import { Injectable } from '@nestjs/common';
import { rethrowAsGone } from '../articles/article.repository.js';
import { NotFound, NotTheAuthor } from '../common/errors.js';
import { Database } from '../database/database.js';
import { ProfileRepository } from '../profiles/profile.repository.js';
import { CommentView } from './comment.view.js';

// A comment cannot be edited.
const COLUMNS = ['id', 'body', 'authorId', 'createdAt', 'createdAt as updatedAt'] as const;

@Injectable()
export class CommentRepository {
  constructor(
    private readonly db: Database,
    private readonly profiles: ProfileRepository,
  ) {}

  /** The oldest first. */
  async list(articleId: number, viewerId?: string): Promise<CommentView[]> {
    const rows = await this.db
      .selectFrom('comments')
      .select(COLUMNS)
      .where('articleId', '=', articleId)
      .orderBy('id')
      .execute();
    return this.profiles.withAuthors(rows, viewerId);
  }

  async add(articleId: number, authorId: string, body: string): Promise<CommentView> {
    const rows = await this.db
      .insertInto('comments')
      .values({ articleId, authorId, body, createdAt: new Date().toISOString() })
      .returning(COLUMNS)
      .execute()
      .catch(rethrowAsGone);
    return (await this.profiles.withAuthors(rows, authorId))[0];
  }

  async removeOwn(articleId: number, id: number, userId: string): Promise<void> {
    const comment = await this.db
      .selectFrom('comments')
      .select('authorId')
      .where(({ and }) => and({ articleId, id }))
      .executeTakeFirst();
    if (!comment) throw new NotFound('comment');
    if (comment.authorId !== userId) throw new NotTheAuthor('comment');
    await this.db.deleteFrom('comments').where('id', '=', id).execute();
  }
}
