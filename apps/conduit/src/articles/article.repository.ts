import { Injectable } from '@nestjs/common';
import { NotFound, NotTheAuthor } from '../common/errors.js';
import { Database } from '../database/database.js';
import { slugFor } from './slug.js';

interface Content {
  title: string;
  description: string;
  body: string;
  tagList: string[];
}

interface StoredArticle {
  id: number;
  title: string;
  authorId: string;
}

/** Changes articles. `ArticleReader` shows them. */
@Injectable()
export class ArticleRepository {
  constructor(private readonly db: Database) {}

  async get(slug: string): Promise<StoredArticle> {
    const article = await this.db
      .selectFrom('articles')
      .select(['id', 'title', 'authorId'])
      .where('slug', '=', slug)
      .executeTakeFirst();
    if (!article) throw new NotFound('article');
    return article;
  }

  async getOwn(slug: string, userId: string): Promise<StoredArticle> {
    const article = await this.get(slug);
    if (article.authorId !== userId) throw new NotTheAuthor('article');
    return article;
  }

  /** Gives the new article's id. */
  add(authorId: string, { title, description, body, tagList }: Content): Promise<number> {
    const now = new Date().toISOString();
    return this.db.transaction().execute(async (db) => {
      const { id } = await db
        .insertInto('articles')
        .values({ slug: slugFor(title), title, description, body, authorId, createdAt: now, updatedAt: now })
        .returning('id')
        .executeTakeFirstOrThrow();
      await setTags(db, id, tagList);
      return id;
    });
  }

  /** A member that is `undefined` stays as it is. A new title brings a new slug. */
  update(article: StoredArticle, { title, description, body, tagList }: Partial<Content>): Promise<void> {
    const slug = title && title !== article.title ? slugFor(title) : undefined;
    return this.db.transaction().execute(async (db) => {
      const { numUpdatedRows } = await db
        .updateTable('articles')
        .set({ slug, title, description, body, updatedAt: new Date().toISOString() })
        .where('id', '=', article.id)
        .executeTakeFirst();
      if (numUpdatedRows === 0n) throw new NotFound('article');
      if (tagList) await setTags(db, article.id, tagList);
    });
  }

  async remove(id: number): Promise<void> {
    await this.db.deleteFrom('articles').where('id', '=', id).execute();
  }

  async favorite(articleId: number, userId: string): Promise<void> {
    await this.db
      .insertInto('favorites')
      .values({ articleId, userId })
      .onConflict((conflict) => conflict.doNothing())
      .execute()
      .catch(rethrowAsGone);
  }

  async unfavorite(articleId: number, userId: string): Promise<void> {
    await this.db.deleteFrom('favorites').where('articleId', '=', articleId).where('userId', '=', userId).execute();
  }
}

/** For a row whose article was deleted since it was looked up. */
export function rethrowAsGone(error: Error): never {
  throw /foreign key/i.test(error.message) ? new NotFound('article') : error;
}

async function setTags(
  db: Pick<Database, 'deleteFrom' | 'insertInto'>,
  articleId: number,
  tags: string[],
): Promise<void> {
  const rows = [...new Set(tags)].map((tag, position) => ({ articleId, tag, position }));
  await db.deleteFrom('tags').where('articleId', '=', articleId).execute();
  if (rows.length > 0) await db.insertInto('tags').values(rows).execute();
}
