import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { IsOptional } from 'class-validator';
import { Api, FromClaim } from 'nest-command-api';
import { Public } from 'nest-command-api/auth';
import { NotFound } from '../common/errors.js';
import { IsText } from '../common/text.decorators.js';
import { ArticleReader } from './article.reader.js';
import { ArticleView } from './article.view.js';

@Api.Get('/articles/{slug}', {
  summary: 'Get an article',
  resultKey: 'article',
  returns: ArticleView,
  throws: [NotFound],
})
@Public()
export class GetArticle extends Query<ArticleView> {
  @IsText() slug!: string;
  @IsOptional() @FromClaim('sub') viewerId?: string;
}

@QueryHandler(GetArticle)
export class GetArticleHandler implements IQueryHandler<GetArticle> {
  constructor(private readonly reader: ArticleReader) {}

  execute({ slug, viewerId }: GetArticle): Promise<ArticleView> {
    return this.reader.get({ slug }, viewerId);
  }
}
