// One contender, in a process of its own: a guarded route that does nothing else, so that the guard weighs most.
import { generateKeyPairSync } from 'node:crypto';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CqrsModule, Query, QueryHandler } from '@nestjs/cqrs';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Api, CommandApiModule, FromClaim } from 'nest-command-api';
import { inMemoryUsers, JwtAuthModule, SessionService, TokenService } from 'nest-command-api/auth';
import { greetBenchmark } from '../support/server-process.js';
import { STORES } from './stores.js';

const USERS = 200;

@Api.Get('/me')
class GetMe extends Query<{ id: string }> {
  @FromClaim('sub') id!: string;
}

@QueryHandler(GetMe)
class GetMeHandler {
  async execute({ id }: GetMe): Promise<{ id: string }> {
    return { id };
  }
}

const place = STORES[process.argv[2]]?.();
const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
const sessions = place && { users: inMemoryUsers([]), store: place.store };

@Module({
  imports: [
    CqrsModule.forRoot(),
    CommandApiModule.forRoot(),
    JwtAuthModule.forRoot({ keys: [{ alg: 'RS256', privateKey }], sessions }),
  ],
  providers: [GetMeHandler],
})
class AppModule {}

const app = await NestFactory.create(AppModule, new FastifyAdapter(), { logger: ['error'] });
await app.listen(0, '127.0.0.1');

const tokens: string[] = [];
for (let id = 0; id < USERS; id++) {
  if (place) tokens.push((await app.get(SessionService).start({ id })).accessToken);
  else tokens.push(await app.get(TokenService).issue({ sub: String(id) }));
}

greetBenchmark({ url: `${await app.getUrl()}/me`, tokens }, () => app.close().then(place?.remove));
