import { UseGuards } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { ApiProperty } from '@nestjs/swagger';
import { ThrottlerGuard } from '@nestjs/throttler';
import { Length, Matches } from 'class-validator';
import { Api, Problem } from 'nest-command-api';
import { PasswordHasher, Public } from 'nest-command-api/auth';
import { Account, IsNewPassword } from './account.js';
import { Accounts } from './accounts.js';

@Problem({ status: 409, title: 'Username taken' })
class UsernameTaken extends Error {}

@Api.Post('/accounts', { summary: 'Register', returns: Account, throws: [UsernameTaken] })
@Public()
// Anyone may call it, and each call hashes a password.
@UseGuards(ThrottlerGuard)
export class Register extends Command<Account> {
  @Length(3, 50) @Matches(/^[\w.@+-]*$/) @ApiProperty({ example: 'ada' }) username!: string;
  @IsNewPassword() password!: string;
}

@CommandHandler(Register)
export class RegisterHandler implements ICommandHandler<Register> {
  constructor(
    private readonly accounts: Accounts,
    private readonly hasher: PasswordHasher,
  ) {}

  async execute({ username, password }: Register): Promise<Account> {
    const account = await this.accounts.add(username, await this.hasher.hash(password));
    if (!account) throw new UsernameTaken('Someone has that username already.');
    return account;
  }
}
