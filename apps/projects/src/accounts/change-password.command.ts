import { UseGuards } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Throttle, ThrottlerGuard } from '@nestjs/throttler';
import { MaxLength } from 'class-validator';
import { Api, FromClaim, Problem } from 'nest-command-api';
import { PasswordHasher, SessionService } from 'nest-command-api/auth';
import { IsNewPassword } from './account.js';
import { Accounts } from './accounts.js';

@Problem({ status: 403, title: 'Wrong password' })
class WrongPassword extends Error {}

@Api.Put('/accounts/me/password', {
  summary: 'Change your password, and end your other sessions',
  status: 204,
  throws: [WrongPassword],
})
// By account, so that a stolen token cannot guess the password from many addresses.
@Throttle({ default: { limit: 5, ttl: 15 * 60_000, getTracker: ({ user }) => user.id } })
@UseGuards(ThrottlerGuard)
export class ChangePassword extends Command<void> {
  @FromClaim('sub') accountId!: string;
  @FromClaim('sid') sessionId!: string;
  @MaxLength(200) currentPassword!: string;
  @IsNewPassword() newPassword!: string;
}

@CommandHandler(ChangePassword)
export class ChangePasswordHandler implements ICommandHandler<ChangePassword> {
  constructor(
    private readonly accounts: Accounts,
    private readonly hasher: PasswordHasher,
    private readonly sessions: SessionService,
  ) {}

  async execute({ accountId, sessionId, currentPassword, newPassword }: ChangePassword): Promise<void> {
    const oldHash = (await this.accounts.findById(accountId))?.passwordHash ?? '';
    const isChanged =
      (await this.hasher.verify(currentPassword, oldHash)) &&
      (await this.accounts.updatePasswordHash(accountId, await this.hasher.hash(newPassword), oldHash));
    if (!isChanged) throw new WrongPassword('That is not your current password.');
    await this.sessions.endAll(accountId, { except: sessionId });
  }
}
