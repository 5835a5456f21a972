import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { IsOptional } from 'class-validator';
import { Api, FromClaim } from 'nest-command-api';
import { Public } from 'nest-command-api/auth';
import { ArticleRepository } from '../articles/article.repository.js';
import { NotFound } from '../common/errors.js';
import { IsText } from '../common/text.decorators.js';
import { CommentRepository } from './comment.repository.js';
import { CommentView } from './comment.view.js';

@Api.Get('/articles/{slug}/comments', {
  summary: "List an article's comments",
  tags: ['comments'],
  resultKey: 'comments',
  returns: [CommentView],
  throws: [NotFound],
})
@Public()
export class ListComments extends Query<CommentView[]> {
  @IsText() slug!: string;
  @IsOptional() @FromClaim('sub') viewerId?: string;
}

@QueryHandler(ListComments)
export class ListCommentsHandler implements IQueryHandler<ListComments> {
  constructor(
    private readonly articles: ArticleRepository,
    private readonly comments: CommentRepository,
  ) {}

  async execute({ slug, viewerId }: ListComments): Promise<CommentView[]> {
    const article = await this.articles.get(slug);
    return this.comments.list(article.id, viewerId);
  }
}
