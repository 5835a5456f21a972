import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Api, FromClaim } from 'nest-command-api';
import { NotFound, NotTheAuthor } from '../common/errors.js';
import { IsText } from '../common/text.decorators.js';
import { ArticleRepository } from './article.repository.js';

@Api.Delete('/articles/{slug}', { summary: 'Delete an article', status: 204, throws: [NotFound, NotTheAuthor] })
export class DeleteArticle extends Command<void> {
  @IsText() slug!: string;
  @FromClaim('sub') userId!: string;
}

@CommandHandler(DeleteArticle)
export class DeleteArticleHandler implements ICommandHandler<DeleteArticle> {
  constructor(private readonly articles: ArticleRepository) {}

  async execute({ slug, userId }: DeleteArticle): Promise<void> {
    const { id } = await this.articles.getOwn(slug, userId);
    await this.articles.remove(id);
  }
}
