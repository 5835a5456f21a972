import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { IsEmail, MinLength } from 'class-validator';
import { Api } from 'nest-command-api';
import { PasswordHasher, Public, TokenService } from 'nest-command-api/auth';
import { AlreadyTaken } from '../common/errors.js';
import { IsFilledText } from '../common/text.decorators.js';
import { UserRepository } from './user.repository.js';
import { UserView, withToken } from './user.view.js';

@Api.Post('/users', {
  summary: 'Register',
  tags: ['users'],
  bodyKey: 'user',
  resultKey: 'user',
  returns: UserView,
  throws: [AlreadyTaken],
})
@Public()
export class Register extends Command<UserView> {
  @IsFilledText() username!: string;
  @IsEmail() @IsFilledText() email!: string;
  @MinLength(8) @IsFilledText() password!: string;
}

@CommandHandler(Register)
export class RegisterHandler implements ICommandHandler<Register> {
  constructor(
    private readonly users: UserRepository,
    private readonly hasher: PasswordHasher,
    private readonly tokens: TokenService,
  ) {}

  async execute({ username, email, password }: Register): Promise<UserView> {
    const user = await this.users.add({ username, email, passwordHash: await this.hasher.hash(password) });
    return withToken(user, this.tokens);
  }
}
