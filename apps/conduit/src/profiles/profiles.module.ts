import { Module } from '@nestjs/common';
import { FollowUserHandler } from './follow-user.command.js';
import { GetProfileHandler } from './get-profile.query.js';
import { ProfileRepository } from './profile.repository.js';
import { UnfollowUserHandler } from './unfollow-user.command.js';

@Module({
  providers: [ProfileRepository, GetProfileHandler, FollowUserHandler, UnfollowUserHandler],
  exports: [ProfileRepository],
})
export class ProfilesModule {}
