import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { IsOptional } from 'class-validator';
import { Api, FromClaim } from 'nest-command-api';
import { Public } from 'nest-command-api/auth';
import { NotFound } from '../common/errors.js';
import { IsText } from '../common/text.decorators.js';
import { ProfileRepository } from './profile.repository.js';
import { ProfileView } from './profile.view.js';

@Api.Get('/profiles/{username}', {
  summary: 'Get a profile',
  resultKey: 'profile',
  returns: ProfileView,
  throws: [NotFound],
})
@Public()
export class GetProfile extends Query<ProfileView> {
  @IsText() username!: string;
  @IsOptional() @FromClaim('sub') viewerId?: string;
}

@QueryHandler(GetProfile)
export class GetProfileHandler implements IQueryHandler<GetProfile> {
  constructor(private readonly profiles: ProfileRepository) {}

  execute({ username, viewerId }: GetProfile): Promise<ProfileView> {
    return this.profiles.get(username, viewerId);
  }
}
