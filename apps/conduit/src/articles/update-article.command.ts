import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { ArrayMaxSize, IsOptional } from 'class-validator';
import { Api, FromClaim } from 'nest-command-api';
import { NotFound, NotTheAuthor } from '../common/errors.js';
import { IsFilledText, IsText } from '../common/text.decorators.js';
import { ArticleReader } from './article.reader.js';
import { ArticleRepository } from './article.repository.js';
import { ArticleView } from './article.view.js';

@Api.Put('/articles/{slug}', {
  summary: 'Update an article',
  bodyKey: 'article',
  resultKey: 'article',
  returns: ArticleView,
  throws: [NotFound, NotTheAuthor],
})
export class UpdateArticle extends Command<ArticleView> {
  @IsText() slug!: string;
  @FromClaim('sub') userId!: string;
  @IsOptional() @IsFilledText() title?: string;
  @IsOptional() @IsFilledText(1000) description?: string;
  @IsOptional() @IsFilledText(500_000) body?: string;
  @IsOptional() @ArrayMaxSize(100) @IsFilledText(255, { each: true }) tagList?: string[];
}

@CommandHandler(UpdateArticle)
export class UpdateArticleHandler implements ICommandHandler<UpdateArticle> {
  constructor(
    private readonly articles: ArticleRepository,
    private readonly reader: ArticleReader,
  ) {}

  async execute({ slug, userId, ...changes }: UpdateArticle): Promise<ArticleView> {
    const article = await this.articles.getOwn(slug, userId);
    await this.articles.update(article, changes);
    return this.reader.get({ id: article.id }, userId);
  }
}
