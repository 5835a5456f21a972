import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { IsInt } from 'class-validator';
import { Api, FromClaim } from 'nest-command-api';
import { ArticleRepository } from '../articles/article.repository.js';
import { NotFound, NotTheAuthor } from '../common/errors.js';
import { IsText } from '../common/text.decorators.js';
import { CommentRepository } from './comment.repository.js';

@Api.Delete('/articles/{slug}/comments/{id}', {
  summary: 'Delete a comment',
  tags: ['comments'],
  status: 204,
  throws: [NotFound, NotTheAuthor],
})
export class DeleteComment extends Command<void> {
  @IsText() slug!: string;
  @IsInt() id!: number;
  @FromClaim('sub') userId!: string;
}

@CommandHandler(DeleteComment)
export class DeleteCommentHandler implements ICommandHandler<DeleteComment> {
  constructor(
    private readonly articles: ArticleRepository,
    private readonly comments: CommentRepository,
  ) {}

  async execute({ slug, id, userId }: DeleteComment): Promise<void> {
    const article = await this.articles.get(slug);
    await this.comments.removeOwn(article.id, id, userId);
  }
}
