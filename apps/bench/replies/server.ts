// The same 1,000 entities behind three routes, which must all send the same bytes.
import { ClassSerializerInterceptor, Controller, Get, Module, UseInterceptors } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CqrsModule, Query, QueryBus, QueryHandler } from '@nestjs/cqrs';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { ApiProperty } from '@nestjs/swagger';
import { Exclude, instanceToPlain } from 'class-transformer';
import { Api, CommandApiModule } from 'nest-command-api';
import { greetBenchmark } from '../support/server-process.js';

class Team {
  @ApiProperty() id!: number;
  @ApiProperty() name!: string;
}

class User {
  @ApiProperty() id!: number;
  @ApiProperty() name!: string;
  @ApiProperty() email!: string;
  @ApiProperty() active!: boolean;
  @ApiProperty() createdAt!: Date;
  @ApiProperty() team!: Team;
  @Exclude() passwordHash!: string;
}

const users = Array.from({ length: 1000 }, (_, id) =>
  Object.assign(new User(), {
    id,
    name: `User ${id}`,
    email: `user${id}@example.com`,
    active: id % 3 > 0,
    createdAt: new Date(Date.UTC(2024, 0, 1) + id * 86_400_123),
    team: Object.assign(new Team(), { id: id % 10, name: `Team ${id % 10}` }),
    passwordHash: 'secret',
  }),
);
const cleanUsers = instanceToPlain(users);

@Api.Get('/returns', { returns: [User] })
class ListUsers extends Query<User[]> {}

@QueryHandler(ListUsers)
class ListUsersHandler {
  async execute(): Promise<User[]> {
    return users;
  }
}

@Controller()
class UsersController {
  constructor(private readonly bus: QueryBus) {}

  @Get('serializer')
  @UseInterceptors(ClassSerializerInterceptor)
  serialized(): Promise<User[]> {
    return this.bus.execute(new ListUsers());
  }

  /** Has nothing left to filter, so it costs `JSON.stringify` alone. */
  @Get('unfiltered')
  unfiltered(): object {
    return cleanUsers;
  }
}

@Module({
  imports: [CqrsModule.forRoot(), CommandApiModule.forRoot()],
  controllers: [UsersController],
  providers: [ListUsersHandler],
})
class AppModule {}

// Express would hash each of a controller's bodies for an ETag, which the command's route is not asked to do.
const express = (): ExpressAdapter => {
  const adapter = new ExpressAdapter();
  adapter.set('etag', false);
  return adapter;
};
const adapter = process.argv[2] === 'fastify' ? new FastifyAdapter() : express();
const app = await NestFactory.create(AppModule, adapter, { logger: ['error'] });
await app.listen(0, '127.0.0.1');

greetBenchmark({ url: await app.getUrl() });
