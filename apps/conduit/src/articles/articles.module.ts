import { Module } from '@nestjs/common';
import { ProfilesModule } from '../profiles/profiles.module.js';
import { ArticleReader } from './article.reader.js';
import { ArticleRepository } from './article.repository.js';
import { CreateArticleHandler } from './create-article.command.js';
import { DeleteArticleHandler } from './delete-article.command.js';
import { FavoriteArticleHandler } from './favorite-article.command.js';
import { GetArticleHandler } from './get-article.query.js';
import { GetFeedHandler } from './get-feed.query.js';
import { ListArticlesHandler } from './list-articles.query.js';
import { ListTagsHandler } from './list-tags.query.js';
import { UnfavoriteArticleHandler } from './unfavorite-article.command.js';
import { UpdateArticleHandler } from './update-article.command.js';

@Module({
  imports: [ProfilesModule],
  providers: [
    ArticleRepository,
    ArticleReader,
    ListArticlesHandler,
    GetFeedHandler,
    GetArticleHandler,
    CreateArticleHandler,
    UpdateArticleHandler,
    DeleteArticleHandler,
    FavoriteArticleHandler,
    UnfavoriteArticleHandler,
    ListTagsHandler,
  ],
  exports: [ArticleRepository],
})
export class ArticlesModule {}
