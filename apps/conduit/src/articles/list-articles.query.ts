import { type IQueryHandler, QueryHandler } from '@nestjs/cqrs';
import { ApiPropertyOptional } from '@nestjs/swagger';
import { IsOptional } from 'class-validator';
import { Api, FromClaim } from 'nest-command-api';
import { Public } from 'nest-command-api/auth';
import { IsText } from '../common/text.decorators.js';
import { ArticleReader } from './article.reader.js';
import { ArticlePage } from './article.view.js';
import { ArticlesQuery } from './articles.query.js';

@Api.Get('/articles', { summary: 'List articles, the newest first', returns: ArticlePage })
@Public()
export class ListArticles extends ArticlesQuery {
  @IsOptional() @IsText() tag?: string;
  @IsOptional() @IsText() author?: string;
  @ApiPropertyOptional({ description: 'The name of a user whose favorites to list.' }) @IsText() favorited?: string;
  @IsOptional() @FromClaim('sub') viewerId?: string;
}

@QueryHandler(ListArticles)
export class ListArticlesHandler implements IQueryHandler<ListArticles> {
  constructor(private readonly reader: ArticleReader) {}

  execute(query: ListArticles): Promise<ArticlePage> {
    return this.reader.page(query, query.viewerId);
  }
}
