// One process of the drill: an instance if it is given an adapter, and otherwise the worker.
import { once } from 'node:events';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CqrsModule } from '@nestjs/cqrs';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { CommandApiModule } from 'nest-command-api';
import { Argon2Hasher, inMemoryUsers, JwtAuthModule } from 'nest-command-api/auth';
import { IdempotencyModule } from 'nest-command-api/idempotency';
import { QueueModule } from 'nest-command-api/queue';
import { RedisIdempotencyStore, RedisSessionStore } from 'nest-command-api/redis';
import { SqlIdempotencyStore, SqlSessionStore } from 'nest-command-api/sql';
import { Pool } from 'pg';
import { HANDLERS } from './commands.js';

interface Settings {
  adapter?: 'express' | 'fastify';
  store: 'postgres' | 'redis';
  /** Straight to PostgreSQL, so that the record of runs has no gap during an outage. */
  ledgerUrl: string;
  databaseUrl: string;
  redisUrl: string;
  prefix: string;
  secret: string;
  lease: number;
}

// However the drill ends, this process ends with it.
process.on('disconnect', () => process.exit());
const [settings] = (await once(process, 'message')) as [Settings];
const { adapter, store, ledgerUrl, databaseUrl, redisUrl, prefix, secret, lease } = settings;

const [sql, redis] = [{ url: databaseUrl }, { url: redisUrl, keyPrefix: `${prefix}:` }];
const [sessionStore, keyStore] =
  store === 'redis'
    ? [new RedisSessionStore(redis), new RedisIdempotencyStore(redis)]
    : [new SqlSessionStore(sql), new SqlIdempotencyStore(sql)];
const users = inMemoryUsers([{ id: 'drill', username: 'drill', passwordHash: await new Argon2Hasher().hash(secret) }]);

@Module({
  imports: [
    CqrsModule.forRoot(),
    CommandApiModule.forRoot(),
    JwtAuthModule.forRoot({
      keys: [{ alg: 'HS256', secret }],
      sessions: { users, store: sessionStore, accessTtl: '1d' },
    }),
    IdempotencyModule.forRoot({ store: keyStore, lease }),
    QueueModule.forRoot({
      connection: { url: redisUrl },
      keyPrefix: prefix,
      worker: !adapter && { lease, concurrency: 30 },
    }),
  ],
  providers: [...HANDLERS, { provide: Pool, useValue: new Pool({ connectionString: ledgerUrl, max: 4 }) }],
})
class DrillModule {}

if (adapter) {
  const http = adapter === 'fastify' ? new FastifyAdapter() : new ExpressAdapter();
  const app = await NestFactory.create(DrillModule, http, { logger: ['error', 'warn'] });
  await app.listen(0, '127.0.0.1');
  process.send!({ url: await app.getUrl() });
} else {
  await NestFactory.createApplicationContext(DrillModule, { logger: ['error', 'warn'] });
  process.send!({});
}
