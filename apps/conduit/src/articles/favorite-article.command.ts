import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Api, FromClaim } from 'nest-command-api';
import { NotFound } from '../common/errors.js';
import { IsText } from '../common/text.decorators.js';
import { ArticleReader } from './article.reader.js';
import { ArticleRepository } from './article.repository.js';
import { ArticleView } from './article.view.js';

@Api.Post('/articles/{slug}/favorite', {
  summary: 'Make an article a favorite',
  status: 200,
  resultKey: 'article',
  returns: ArticleView,
  throws: [NotFound],
})
export class FavoriteArticle extends Command<ArticleView> {
  @IsText() slug!: string;
  @FromClaim('sub') userId!: string;
}

@CommandHandler(FavoriteArticle)
export class FavoriteArticleHandler implements ICommandHandler<FavoriteArticle> {
  constructor(
    private readonly articles: ArticleRepository,
    private readonly reader: ArticleReader,
  ) {}

  async execute({ slug, userId }: FavoriteArticle): Promise<ArticleView> {
    const { id } = await this.articles.get(slug);
    await this.articles.favorite(id, userId);
    return this.reader.get({ id }, userId);
  }
}
