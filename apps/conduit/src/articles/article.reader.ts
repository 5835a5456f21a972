import { Injectable } from '@nestjs/common';
import { NotFound } from '../common/errors.js';
import { Database } from '../database/database.js';
import { ProfileRepository } from '../profiles/profile.repository.js';
import { ArticlePage, ArticleView } from './article.view.js';

interface Search {
  tag?: string;
  author?: string;
  /** The name of a user whose favorites to show. */
  favorited?: string;
  /** The id of a user whose followed authors to show. */
  followerId?: string;
  limit: number;
  offset: number;
}

const SUMMARY = ['id', 'slug', 'title', 'description', 'authorId', 'createdAt', 'updatedAt'] as const;

/** Shows articles. `viewerId` is the user who looks, if they are logged in. */
@Injectable()
export class ArticleReader {
  constructor(
    private readonly db: Database,
    private readonly profiles: ProfileRepository,
  ) {}

  async get(by: { id: number } | { slug: string }, viewerId?: string): Promise<ArticleView> {
    const rows = await this.db
      .selectFrom('articles')
      .selectAll()
      .where(({ and }) => and(by))
      .execute();
    if (rows.length === 0) throw new NotFound('article');
    return (await this.complete(rows, viewerId))[0];
  }

  /** The newest first. */
  async page(search: Search, viewerId?: string): Promise<ArticlePage> {
    const matches = this.matching(search);
    const [rows, { count }] = await Promise.all([
      matches.select(SUMMARY).orderBy('id', 'desc').limit(search.limit).offset(search.offset).execute(),
      matches.select(({ fn }) => fn.countAll<number>().as('count')).executeTakeFirstOrThrow(),
    ]);
    return { articles: rows.length > 0 ? await this.complete(rows, viewerId) : [], articlesCount: count };
  }

  /** The most used first. */
  async tags(): Promise<string[]> {
    const rows = await this.db
      .selectFrom('tags')
      .select('tag')
      .groupBy('tag')
      .orderBy(({ fn }) => fn.countAll(), 'desc')
      .orderBy('tag')
      .execute();
    return rows.map(({ tag }) => tag);
  }

  private matching({ tag, author, favorited, followerId }: Search) {
    const { db } = this;
    const idOf = (username: string) => db.selectFrom('users').select('id').where('username', '=', username);
    let query = db.selectFrom('articles');
    if (author) query = query.where('authorId', 'in', idOf(author));
    if (tag) query = query.where('id', 'in', db.selectFrom('tags').select('articleId').where('tag', '=', tag));
    if (favorited) {
      const favorites = db.selectFrom('favorites').select('articleId').where('userId', 'in', idOf(favorited));
      query = query.where('id', 'in', favorites);
    }
    if (followerId) {
      const followed = db.selectFrom('follows').select('followedId').where('followerId', '=', followerId);
      query = query.where('authorId', 'in', followed);
    }
    return query;
  }

  /** Adds tags, favorites and authors, with one query each for all rows. */
  private async complete<Row extends { id: number; authorId: string }>(rows: Row[], viewerId = '') {
    const ids = rows.map(({ id }) => id);
    const [articles, tags, favorites] = await Promise.all([
      this.profiles.withAuthors(rows, viewerId),
      this.db.selectFrom('tags').selectAll().where('articleId', 'in', ids).orderBy('position').execute(),
      this.db
        .selectFrom('favorites')
        .select(({ fn }) => [
          'articleId',
          fn.countAll<number>().as('count'),
          fn.countAll<number>().filterWhere('userId', '=', viewerId).as('own'),
        ])
        .where('articleId', 'in', ids)
        .groupBy('articleId')
        .execute(),
    ]);
    return articles.map((article) => {
      const { count = 0, own = 0 } = favorites.find(({ articleId }) => articleId === article.id) ?? {};
      const tagList = tags.filter(({ articleId }) => articleId === article.id).map(({ tag }) => tag);
      return { ...article, tagList, favorited: own > 0, favoritesCount: count };
    });
  }
}
