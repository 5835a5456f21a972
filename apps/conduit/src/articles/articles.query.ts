import { Query } from '@nestjs/cqrs';
import { IsInt, Max, Min } from 'class-validator';
import { ArticlePage } from './article.view.js';

export abstract class ArticlesQuery extends Query<ArticlePage> {
  @IsInt() @Min(1) @Max(1000) limit: number = 20;
  @IsInt() @Min(0) offset: number = 0;
}
