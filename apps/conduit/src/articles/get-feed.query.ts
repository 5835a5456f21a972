import { type IQueryHandler, QueryHandler } from '@nestjs/cqrs';
import { Api, FromClaim } from 'nest-command-api';
import { ArticleReader } from './article.reader.js';
import { ArticlePage } from './article.view.js';
import { ArticlesQuery } from './articles.query.js';

@Api.Get('/articles/feed', { summary: 'List the articles of the users that you follow', returns: ArticlePage })
export class GetFeed extends ArticlesQuery {
  @FromClaim('sub') userId!: string;
}

@QueryHandler(GetFeed)
export class GetFeedHandler implements IQueryHandler<GetFeed> {
  constructor(private readonly reader: ArticleReader) {}

  execute({ userId, limit, offset }: GetFeed): Promise<ArticlePage> {
    return this.reader.page({ followerId: userId, limit, offset }, userId);
  }
}
