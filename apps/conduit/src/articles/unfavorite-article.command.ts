import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Api, FromClaim } from 'nest-command-api';
import { NotFound } from '../common/errors.js';
import { IsText } from '../common/text.decorators.js';
import { ArticleReader } from './article.reader.js';
import { ArticleRepository } from './article.repository.js';
import { ArticleView } from './article.view.js';

@Api.Delete('/articles/{slug}/favorite', {
  summary: 'Take an article off your favorites',
  resultKey: 'article',
  returns: ArticleView,
  throws: [NotFound],
})
export class UnfavoriteArticle extends Command<ArticleView> {
  @IsText() slug!: string;
  @FromClaim('sub') userId!: string;
}

@CommandHandler(UnfavoriteArticle)
export class UnfavoriteArticleHandler implements ICommandHandler<UnfavoriteArticle> {
  constructor(
    private readonly articles: ArticleRepository,
    private readonly reader: ArticleReader,
  ) {}

  async execute({ slug, userId }: UnfavoriteArticle): Promise<ArticleView> {
    const { id } = await this.articles.get(slug);
    await this.articles.unfavorite(id, userId);
    return this.reader.get({ id }, userId);
  }
}
