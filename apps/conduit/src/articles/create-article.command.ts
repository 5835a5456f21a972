import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { ArrayMaxSize } from 'class-validator';
import { Api, FromClaim } from 'nest-command-api';
import { IsFilledText } from '../common/text.decorators.js';
import { ArticleReader } from './article.reader.js';
import { ArticleRepository } from './article.repository.js';
import { ArticleView } from './article.view.js';

@Api.Post('/articles', { summary: 'Create an article', bodyKey: 'article', resultKey: 'article', returns: ArticleView })
export class CreateArticle extends Command<ArticleView> {
  @FromClaim('sub') userId!: string;
  @IsFilledText() title!: string;
  @IsFilledText(1000) description!: string;
  @IsFilledText(500_000) body!: string;
  @ArrayMaxSize(100) @IsFilledText(255, { each: true }) tagList: string[] = [];
}

@CommandHandler(CreateArticle)
export class CreateArticleHandler implements ICommandHandler<CreateArticle> {
  constructor(
    private readonly articles: ArticleRepository,
    private readonly reader: ArticleReader,
  ) {}

  async execute(command: CreateArticle): Promise<ArticleView> {
    const id = await this.articles.add(command.userId, command);
    return this.reader.get({ id }, command.userId);
  }
}
