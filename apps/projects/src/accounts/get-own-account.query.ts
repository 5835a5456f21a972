import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { Api, FromClaim } from 'nest-command-api';
import { Account } from './account.js';
import { Accounts } from './accounts.js';

@Api.Get('/accounts/me', { summary: 'Get your account', returns: Account })
export class GetOwnAccount extends Query<Account | undefined> {
  @FromClaim('sub') accountId!: string;
}

@QueryHandler(GetOwnAccount)
export class GetOwnAccountHandler implements IQueryHandler<GetOwnAccount> {
  constructor(private readonly accounts: Accounts) {}

  execute({ accountId }: GetOwnAccount): Promise<Account | undefined> {
    return this.accounts.findById(accountId);
  }
}
