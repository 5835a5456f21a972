import { Module } from '@nestjs/common';
import { ArticlesModule } from '../articles/articles.module.js';
import { ProfilesModule } from '../profiles/profiles.module.js';
import { AddCommentHandler } from './add-comment.command.js';
import { CommentRepository } from './comment.repository.js';
import { DeleteCommentHandler } from './delete-comment.command.js';
import { ListCommentsHandler } from './list-comments.query.js';

@Module({
  imports: [ArticlesModule, ProfilesModule],
  providers: [CommentRepository, ListCommentsHandler, AddCommentHandler, DeleteCommentHandler],
})
export class CommentsModule {}
