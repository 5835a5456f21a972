import { Module } from '@nestjs/common';
import { CqrsModule } from '@nestjs/cqrs';
import { CommandApiModule } from 'nest-command-api';
import { JwtAuthModule } from 'nest-command-api/auth';
import { ArticlesModule } from './articles/articles.module.js';
import { CommentsModule } from './comments/comments.module.js';
import { ErrorsFormat } from './common/errors.format.js';
import { Database } from './database/database.js';
import { DatabaseModule } from './database/database.module.js';
import { storedSecret } from './database/stored-secret.js';
import { ProfilesModule } from './profiles/profiles.module.js';
import { UserRepository } from './users/user.repository.js';
import { UsersModule } from './users/users.module.js';

@Module({
  imports: [
    CqrsModule.forRoot(),
    CommandApiModule.forRoot({ validation: { status: 422 }, problems: { scope: 'app' } }),
    JwtAuthModule.forRootAsync({
      imports: [UsersModule],
      inject: [Database, UserRepository],
      useFactory: async (db: Database, users: UserRepository) => ({
        keys: [{ alg: 'HS256', secret: process.env.JWT_SECRET || (await storedSecret(db)) }],
        tokenFrom: { header: 'Authorization', scheme: 'Token' },
        issuing: { ttl: '7d' },
        loadUser: ({ id }) => users.findById(id),
      }),
    }),
    DatabaseModule,
    UsersModule,
    ProfilesModule,
    ArticlesModule,
    CommentsModule,
  ],
  providers: [ErrorsFormat],
})
export class ConduitModule {}
