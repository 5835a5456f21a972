import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Api, FromClaim } from 'nest-command-api';
import { NotFound } from '../common/errors.js';
import { IsText } from '../common/text.decorators.js';
import { ProfileRepository } from './profile.repository.js';
import { ProfileView } from './profile.view.js';

@Api.Post('/profiles/{username}/follow', {
  summary: 'Follow a user',
  status: 200,
  resultKey: 'profile',
  returns: ProfileView,
  throws: [NotFound],
})
export class FollowUser extends Command<ProfileView> {
  @IsText() username!: string;
  @FromClaim('sub') userId!: string;
}

@CommandHandler(FollowUser)
export class FollowUserHandler implements ICommandHandler<FollowUser> {
  constructor(private readonly profiles: ProfileRepository) {}

  async execute({ username, userId }: FollowUser): Promise<ProfileView> {
    const profile = await this.profiles.get(username);
    await this.profiles.follow(userId, profile.id);
    return { ...profile, following: true };
  }
}
