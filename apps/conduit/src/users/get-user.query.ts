import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { Api, FromClaim } from 'nest-command-api';
import { TokenService } from 'nest-command-api/auth';
import { UserRepository } from './user.repository.js';
import { UserView, withToken } from './user.view.js';

@Api.Get('/user', { summary: 'Get the current user', tags: ['users'], resultKey: 'user', returns: UserView })
export class GetUser extends Query<UserView> {
  @FromClaim('sub') userId!: string;
}

@QueryHandler(GetUser)
export class GetUserHandler implements IQueryHandler<GetUser> {
  constructor(
    private readonly users: UserRepository,
    private readonly tokens: TokenService,
  ) {}

  async execute({ userId }: GetUser): Promise<UserView> {
    return withToken(await this.users.get(userId), this.tokens);
  }
}
