import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Api } from 'nest-command-api';
import { PasswordHasher, Public, TokenService } from 'nest-command-api/auth';
import { WrongCredentials } from '../common/errors.js';
import { IsFilledText } from '../common/text.decorators.js';
import { UserRepository } from './user.repository.js';
import { UserView, withToken } from './user.view.js';

@Api.Post('/users/login', {
  summary: 'Log in',
  tags: ['users'],
  status: 200,
  bodyKey: 'user',
  resultKey: 'user',
  returns: UserView,
  throws: [WrongCredentials],
})
@Public()
export class LogIn extends Command<UserView> {
  @IsFilledText() email!: string;
  @IsFilledText() password!: string;
}

@CommandHandler(LogIn)
export class LogInHandler implements ICommandHandler<LogIn> {
  constructor(
    private readonly users: UserRepository,
    private readonly hasher: PasswordHasher,
    private readonly tokens: TokenService,
  ) {}

  async execute({ email, password }: LogIn): Promise<UserView> {
    const user = await this.users.findByEmail(email);
    if (!user || !(await this.hasher.verify(password, user.passwordHash))) throw new WrongCredentials();
    return withToken(user, this.tokens);
  }
}
