import { ApiProperty } from '@nestjs/swagger';
import { ProfileView } from '../profiles/profile.view.js';

export class CommentView {
  @ApiProperty({ type: 'integer' }) id!: number;
  @ApiProperty({ format: 'date-time' }) createdAt!: string;
  @ApiProperty({ format: 'date-time' }) updatedAt!: string;
  @ApiProperty() body!: string;
  @ApiProperty() author!: ProfileView;
}
