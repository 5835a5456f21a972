import { randomBytes } from 'node:crypto';
import { Api, FromClaim, ValueObject } from 'nest-command-api';
import { JwtAuthModule } from 'nest-command-api/auth';
import { IdempotencyModule, Idempotent } from 'nest-command-api/idempotency';
import { Queued, QueueModule } from 'nest-command-api/queue';
import { bearerOf, outcomeOf, useRedisPrefixes } from '../scale/support.js';
import { handlerFor, useApp } from '../support/app.js';
import { available, describeWith } from '../support/needs.js';

@ValueObject({ type: 'string', serialize: (id: UserId) => id.text() })
class UserId {
  readonly #text: string;
  constructor(text: string) {
    this.#text = text;
  }
  text() {
    return this.#text;
  }
}

@Api.Post('/now')
@Idempotent()
class Now {
  @FromClaim('sub') name!: string;
}

@Api.Post('/later')
@Queued()
class Later {
  @FromClaim('sub') name!: string;
}

describeWith('TEST_REDIS_URL', 'telling callers apart', () => {
  const newPrefix = useRedisPrefixes();
  const appWith = (loadUser, callerOf) =>
    useApp('fastify', {
      imports: [
        JwtAuthModule.forRoot({ keys: [{ alg: 'HS256', secret: randomBytes(32).toString('hex') }], loadUser }),
        IdempotencyModule.forRoot({ callerOf }),
        QueueModule.forRoot({ connection: { url: available.TEST_REDIS_URL }, keyPrefix: newPrefix(), callerOf }),
      ],
      providers: [Now, Later].map((type) => handlerFor(type, ({ name }) => ({ name }))),
    });
  const post = async (app, path, name) =>
    app.send(`POST ${path}`, { headers: { ...(await bearerOf(app, name)), 'idempotency-key': 'k' } });

  describe.each<[string, any, any?]>([
    ['an id that JSON cannot show', ({ id }) => ({ id: new UserId(id) })],
    ['a loaded user without an id', ({ id }) => ({ login: id })],
    ['an asynchronous callerOf', undefined, async ({ user }) => user.id],
  ])('with %s', (_, loadUser, callerOf = undefined) => {
    const app = appWith(loadUser, callerOf);

    it('replays a reply to its own caller alone', async () => {
      const replies = [await post(app, '/now', 'ada'), await post(app, '/now', 'bo'), await post(app, '/now', 'ada')];
      expect(replies.map(({ json, headers }) => [json.name, headers['idempotent-replayed']])).toEqual([
        ['ada', undefined],
        ['bo', undefined],
        ['ada', 'true'],
      ]);
    });

    it('shows a job to its own caller alone', async () => {
      const accepted = await post(app, '/later', 'ada');
      expect((await outcomeOf(app.send, accepted, await bearerOf(app, 'ada'))).result).toEqual({ name: 'ada' });
      expect((await outcomeOf(app.send, accepted, await bearerOf(app, 'bo'))).status).toBe(404);
    });
  });

  describe.each<[string, any]>([
    ['a value that JSON cannot show', ({ user }) => ['tenant', new UserId(user.id)]],
    ['nothing for a known user', ({ user }) => user.misspelt],
  ])('with a callerOf that gives %s', (_, callerOf) => {
    const app = appWith(undefined, callerOf);

    it.each(['/now', '/later'])('refuses %s, and logs the cure', async (path) => {
      expect((await post(app, path, 'ada')).status).toBe(500);
      expect(app.logs.at(-1)).toContain('Make callerOf give');
    });
  });
});
