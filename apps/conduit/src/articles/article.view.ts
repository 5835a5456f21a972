import { ApiProperty } from '@nestjs/swagger';
import { ProfileView } from '../profiles/profile.view.js';

export class ArticleSummary {
  @ApiProperty() slug!: string;
  @ApiProperty() title!: string;
  @ApiProperty() description!: string;
  @ApiProperty({ type: [String] }) tagList!: string[];
  @ApiProperty({ format: 'date-time' }) createdAt!: string;
  @ApiProperty({ format: 'date-time' }) updatedAt!: string;
  @ApiProperty({ description: 'Whether the caller has made it a favorite.' }) favorited!: boolean;
  @ApiProperty({ type: 'integer' }) favoritesCount!: number;
  @ApiProperty() author!: ProfileView;
}

export class ArticleView extends ArticleSummary {
  @ApiProperty() body!: string;
}

export class ArticlePage {
  @ApiProperty({ type: [ArticleSummary] }) articles!: ArticleSummary[];
  @ApiProperty({ type: 'integer', description: 'On all pages together.' }) articlesCount!: number;
}
