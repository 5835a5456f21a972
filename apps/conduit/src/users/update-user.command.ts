import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { ApiPropertyOptional } from '@nestjs/swagger';
import { Transform, type TransformFnParams } from 'class-transformer';
import { IsEmail, IsOptional, MinLength } from 'class-validator';
import { Api, FromClaim } from 'nest-command-api';
import { PasswordHasher, TokenService } from 'nest-command-api/auth';
import { AlreadyTaken } from '../common/errors.js';
import { IsFilledText, IsText } from '../common/text.decorators.js';
import { UserRepository } from './user.repository.js';
import { UserView, withToken } from './user.view.js';

const emptyAsNull = ({ value }: TransformFnParams): unknown => (value === '' ? null : value);

@Api.Put('/user', {
  summary: 'Update the current user',
  tags: ['users'],
  bodyKey: 'user',
  resultKey: 'user',
  returns: UserView,
  throws: [AlreadyTaken],
})
export class UpdateUser extends Command<UserView> {
  @FromClaim('sub') userId!: string;
  @IsOptional() @IsFilledText() username?: string;
  @IsOptional() @IsEmail() @IsFilledText() email?: string;
  @IsOptional() @MinLength(8) @IsFilledText() password?: string;
  @ApiPropertyOptional({ nullable: true }) @Transform(emptyAsNull) @IsText(10_000) bio?: string | null;
  @ApiPropertyOptional({ nullable: true }) @Transform(emptyAsNull) @IsText(2000) image?: string | null;
}

@CommandHandler(UpdateUser)
export class UpdateUserHandler implements ICommandHandler<UpdateUser> {
  constructor(
    private readonly users: UserRepository,
    private readonly hasher: PasswordHasher,
    private readonly tokens: TokenService,
  ) {}

  async execute({ userId, username, email, password, bio, image }: UpdateUser): Promise<UserView> {
    const passwordHash = password && (await this.hasher.hash(password));
    return withToken(await this.users.update(userId, { username, email, passwordHash, bio, image }), this.tokens);
  }
}
