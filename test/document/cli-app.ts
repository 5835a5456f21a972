// The app that the command line's tests run. VARIANT changes it, as a day's work or a mistake would.
import { appendFileSync } from 'node:fs';
import { Controller, Get, Inject, Injectable, Module, VersioningType } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CommandHandler, CqrsModule } from '@nestjs/cqrs';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { ApiProperty } from '@nestjs/swagger';
import { IsInt, IsString } from 'class-validator';
import { Api, Areas, CommandApiModule, setupApiDocs } from 'nest-command-api';
import { inMemoryUsers, JwtAuthModule, Public, Roles, Scopes } from 'nest-command-api/auth';
import { IdempotencyModule } from 'nest-command-api/idempotency';
import { SqlIdempotencyStore, SqlSessionStore } from 'nest-command-api/sql';

const { VARIANT, SESSIONS, KEYS } = process.env;
const record = (event) => appendFileSync('events.log', `${event}\n`);

class Note {
  @ApiProperty() text!: string;
}

@Api.Post('/notes', { returns: Note, summary: VARIANT === 'reworded' ? 'Add a note' : 'Write a note' })
@Roles('editor', 'admin')
@Scopes('notes:write')
class WriteNote {
  @IsString() text!: string;
}
if (VARIANT === 'breaking') IsString()(WriteNote.prototype, 'title');

@Api.Get(VARIANT === 'mistaken' ? '/notes/{noteId}' : '/notes/{id}', { returns: Note })
@Public()
class ReadNote {
  @IsInt() id!: number;
}

@Api.Delete('/notes')
@Areas('admin')
class ClearNotes {}

@Injectable()
class Notes {
  readonly table;

  constructor(@Inject('Database') database) {
    this.table = database.table('notes');
  }

  onModuleInit() {
    record('initialised');
  }
}

const handlers = [WriteNote, ReadNote, ClearNotes].map((command) => {
  @CommandHandler(command)
  class Handler {
    constructor(readonly notes: Notes) {}
    async execute() {}
  }
  return Object.defineProperty(Handler, 'name', { value: `${command.name}Handler` });
});

@Controller('health')
class HealthController {
  @Get() check() {}
}

const database = {
  provide: 'Database',
  async useFactory() {
    record('connected');
    return { table: () => [], name: 'Notes from the database' };
  },
};

@Module({
  providers: [database, Notes, { provide: 'Settings', useFactory: async () => ({ secret: 'x'.repeat(32) }) }],
  exports: [Notes, 'Settings', 'Database'],
})
class StorageModule {}

@Module({
  imports: [
    StorageModule,
    CqrsModule.forRoot(),
    CommandApiModule.forRoot(),
    IdempotencyModule.forRoot({ store: KEYS ? new SqlIdempotencyStore({ url: KEYS }) : undefined }),
    JwtAuthModule.forRootAsync({
      imports: [StorageModule],
      inject: ['Settings', 'Database', Notes],
      useFactory: (settings, _database) => ({
        keys: [{ alg: 'HS256', secret: settings.secret }],
        sessions: SESSIONS ? { users: inMemoryUsers([]), store: new SqlSessionStore({ url: SESSIONS }) } : undefined,
      }),
    }),
  ],
  controllers: [HealthController],
  providers: handlers,
})
class AppModule {}

async function bootstrap() {
  console.log('Starting up');
  setInterval(() => undefined, 1000);
  const app = await (VARIANT === 'fastify'
    ? NestFactory.create(AppModule, new FastifyAdapter())
    : NestFactory.create(AppModule));
  app.setGlobalPrefix('api');
  app.enableVersioning({ type: VersioningType.URI, defaultVersion: '1' });
  if (VARIANT !== 'undocumented') {
    setupApiDocs(app, { title: VARIANT === 'async-title' ? app.get('Database').name : 'Notes' });
    setupApiDocs(app, { title: 'Administration', area: 'admin' });
  }
  await app.listen(0, '127.0.0.1');
  record('listening');
}
void bootstrap();
