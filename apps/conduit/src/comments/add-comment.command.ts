import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Api, FromClaim } from 'nest-command-api';
import { ArticleRepository } from '../articles/article.repository.js';
import { NotFound } from '../common/errors.js';
import { IsFilledText, IsText } from '../common/text.decorators.js';
import { CommentRepository } from './comment.repository.js';
import { CommentView } from './comment.view.js';

@Api.Post('/articles/{slug}/comments', {
  summary: 'Comment on an article',
  tags: ['comments'],
  bodyKey: 'comment',
  resultKey: 'comment',
  returns: CommentView,
  throws: [NotFound],
})
export class AddComment extends Command<CommentView> {
  @IsText() slug!: string;
  @FromClaim('sub') userId!: string;
  @IsFilledText(10_000) body!: string;
}

@CommandHandler(AddComment)
export class AddCommentHandler implements ICommandHandler<AddComment> {
  constructor(
    private readonly articles: ArticleRepository,
    private readonly comments: CommentRepository,
  ) {}

  async execute({ slug, userId, body }: AddComment): Promise<CommentView> {
    const article = await this.articles.get(slug);
    return this.comments.add(article.id, userId, body);
  }
}
