import { Module } from '@nestjs/common';
import { JwtAuthModule } from 'nest-command-api/auth';
import { SqlSessionStore } from 'nest-command-api/sql';
import { Database } from '../database/database.js';
import { Settings } from '../settings.js';
import { Accounts } from './accounts.js';
import { ChangePasswordHandler } from './change-password.command.js';
import { developmentKey } from './development-key.js';
import { GetOwnAccountHandler } from './get-own-account.query.js';
import { RegisterHandler } from './register.command.js';

@Module({
  imports: [
    // Guards every route of the app that is not @Public(), and serves login, refresh and logout under /auth.
    JwtAuthModule.forRootAsync({
      inject: [Settings, Database],
      useFactory: ({ privateKey, dataFolder }: Settings, db: Database) => ({
        keys: [{ alg: 'ES256', privateKey: privateKey ?? developmentKey(dataFolder) }],
        issuer: 'projects',
        audience: 'projects',
        sessions: { users: Accounts, store: new SqlSessionStore({ db }) },
      }),
    }),
  ],
  providers: [Accounts, RegisterHandler, GetOwnAccountHandler, ChangePasswordHandler],
})
export class AccountsModule {}
