import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Api, FromClaim } from 'nest-command-api';
import { NotFound } from '../common/errors.js';
import { IsText } from '../common/text.decorators.js';
import { ProfileRepository } from './profile.repository.js';
import { ProfileView } from './profile.view.js';

@Api.Delete('/profiles/{username}/follow', {
  summary: 'Unfollow a user',
  resultKey: 'profile',
  returns: ProfileView,
  throws: [NotFound],
})
export class UnfollowUser extends Command<ProfileView> {
  @IsText() username!: string;
  @FromClaim('sub') userId!: string;
}

@CommandHandler(UnfollowUser)
export class UnfollowUserHandler implements ICommandHandler<UnfollowUser> {
  constructor(private readonly profiles: ProfileRepository) {}

  async execute({ username, userId }: UnfollowUser): Promise<ProfileView> {
    const profile = await this.profiles.get(username);
    await this.profiles.unfollow(userId, profile.id);
    return { ...profile, following: false };
  }
}
