import { randomBytes } from 'node:crypto';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Test } from '@nestjs/testing';
import { createTestClient } from 'nest-command-api/testing';
import { ConduitModule } from '../../apps/conduit/src/conduit.module.js';
import { Database, DatabaseLocation } from '../../apps/conduit/src/database/database.js';
import { setUp } from '../../apps/conduit/src/set-up.js';
import { Register } from '../../apps/conduit/src/users/register.command.js';
import { available, describeWith } from '../support/needs.js';

export const PASSWORD = 'correct horse';

export async function startConduit(location, adapter = 'express') {
  const module = await Test.createTestingModule({ imports: [ConduitModule] })
    .overrideProvider(DatabaseLocation)
    .useValue(location)
    .compile();
  const app = module.createNestApplication(adapter === 'fastify' ? new FastifyAdapter() : new ExpressAdapter());
  setUp(app);
  const anyone = await createTestClient(app);

  /** Registers a user, and gives a client that sends their token. */
  async function join(username) {
    const { token } = await anyone.execute(Register, {
      username,
      email: `${username}@example.com`,
      password: PASSWORD,
    });
    return anyone.withHeaders({ authorization: `Token ${token}` });
  }
  return { app, anyone, join };
}

type Conduit = Awaited<ReturnType<typeof startConduit>>;

/** Runs the tests on SQLite under Express, and on PostgreSQL under Fastify, each time on an empty database. */
export function describeConduit(topic: string, tests: (conduit: Conduit) => void) {
  const on = (url, adapter) => () => {
    const location = new DatabaseLocation(url, `conduit_test_${randomBytes(6).toString('hex')}`);
    const conduit = {} as Conduit;
    beforeAll(async () => Object.assign(conduit, await startConduit(location, adapter)));
    afterAll(async () => {
      if (location.isPostgres) await conduit.app.get(Database).schema.dropSchema(location.schema).cascade().execute();
      await conduit.app.close();
    });
    tests(conduit);
  };
  describe(`${topic}, on SQLite`, on(':memory:', 'express'));
  describeWith('TEST_DATABASE_URL', `${topic}, on PostgreSQL`, on(available.TEST_DATABASE_URL ?? '', 'fastify'));
}

export const errorsOf = ({ status, body }) => [status, body.errors];
