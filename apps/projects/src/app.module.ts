import { type DynamicModule, Module } from '@nestjs/common';
import { CqrsModule } from '@nestjs/cqrs';
import { ThrottlerModule } from '@nestjs/throttler';
import { CommandApiModule } from 'nest-command-api';
import { IdempotencyModule } from 'nest-command-api/idempotency';
import { McpModule } from 'nest-command-api/mcp';
import { SqlIdempotencyStore } from 'nest-command-api/sql';
import { AccountsModule } from './accounts/accounts.module.js';
import { AttachmentsModule } from './attachments/attachments.module.js';
import { Database } from './database/database.js';
import { DatabaseModule } from './database/database.module.js';
import { ProjectsModule } from './projects/projects.module.js';
import { ReportsModule } from './reports/reports.module.js';
import { Settings } from './settings.js';
import { TasksModule } from './tasks/tasks.module.js';

@Module({})
export class AppModule {
  static forRoot(settings: Settings): DynamicModule {
    return {
      module: AppModule,
      global: true,
      imports: [
        CqrsModule.forRoot(),
        CommandApiModule.forRoot(),
        IdempotencyModule.forRootAsync({
          inject: [Database],
          useFactory: (db: Database) => ({ store: new SqlIdempotencyStore({ db }) }),
        }),
        ThrottlerModule.forRoot([{ limit: 60, ttl: 60_000 }]),
        McpModule.forRoot({
          name: 'projects',
          instructions: 'A project holds tasks. List projects to learn their ids.',
        }),
        DatabaseModule,
        AccountsModule,
        ProjectsModule,
        TasksModule,
        AttachmentsModule,
        ...(settings.redisUrl ? [ReportsModule.forRoot(settings)] : []),
      ],
      providers: [{ provide: Settings, useValue: settings }],
      exports: [Settings],
    };
  }
}
