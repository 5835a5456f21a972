import { Inject, Injectable, VersioningType } from '@nestjs/common';
import { EventBus } from '@nestjs/cqrs';
import { ApiProperty } from '@nestjs/swagger';
import { createLocalJWKSet, jwtVerify } from 'jose';
import { InMemorySessionStore, inMemoryUsers } from 'nest-command-api/auth';
import { createTestClient } from 'nest-command-api/testing';
import { ADAPTERS } from '../support/app.js';
import { bearer, hasher, PASSWORD, startGuarded, startWithSessions, statusesOf, stopApps } from './app.js';
import { claimsOf, keyPair, secret, skipAhead } from './keys.js';

afterEach(async () => {
  jest.restoreAllMocks();
  await stopApps();
});

describe.each(ADAPTERS)('on %s', (adapter) => {
  const start = (sessions = {}, options = {}, module = {}) => startWithSessions(adapter, sessions, options, module);

  describe('the endpoints', () => {
    it('take another prefix, paths, field names and reply, and can be turned off', async () => {
      class Welcome {
        @ApiProperty() token!: string;
        @ApiProperty() username!: string;
      }
      const app = await start({
        prefix: '/users',
        endpoints: { login: '/sign-in', listSessions: false },
        fields: { username: 'email' },
        reply: { returns: Welcome, build: ({ access_token }, user) => ({ ...user, token: access_token }) },
      });
      const { json } = await app.send('POST /users/sign-in', { body: { email: 'ada', password: PASSWORD } });
      expect(json).toEqual({ token: expect.any(String), username: 'ada' });
      expect((await app.send('POST /users/sign-in', { body: { password: PASSWORD } })).json.violations).toMatchObject([
        { propertyPath: 'email' },
      ]);
      expect(
        statusesOf([await app.tryLogin(), await app.send('GET /users/sessions', { headers: bearer(json.token) })]),
      ).toEqual([404, 404]);
    });

    it('publish the keys with which another app, and another library, verify', async () => {
      const [pair, partner] = [keyPair(), keyPair()];
      const keys = [
        { alg: 'ES256', privateKey: pair.privateKey },
        { alg: 'HS256', secret },
        { alg: 'ES256', publicKey: partner.publicKey, issuer: 'partner' },
      ];
      const store = new InMemorySessionStore();
      const issuer = await start({ store }, { keys });
      const [tokens, { json }] = [await issuer.login(), await issuer.send('GET /.well-known/jwks.json')];
      expect(json).toEqual({ keys: [pair.jwk({ alg: 'ES256', use: 'sig', kid: expect.any(String) })] });
      expect((await jwtVerify(tokens.access_token, createLocalJWKSet(json))).payload.sub).toBe('u1');

      const verifier = await startGuarded(adapter, {
        keys: [{ jwksUri: `${issuer.url}/.well-known/jwks.json` }],
        revocations: store,
      });
      const ask = () => verifier.send('GET /me', { headers: bearer(tokens.access_token) });
      expect(
        statusesOf([
          await ask(),
          await verifier.send('POST /auth/login'),
          await verifier.send('GET /.well-known/jwks.json'),
        ]),
      ).toEqual([200, 404, 404]);
      await issuer.as(tokens, 'POST /auth/logout');
      skipAhead(1);
      expect((await ask()).status).toBe(401);
    });

    it('find users through a provider of the app', async () => {
      @Injectable()
      class Users {
        constructor(@Inject('ROWS') rows) {
          Object.assign(this, inMemoryUsers(rows));
        }
      }
      const rows = [{ id: 7, username: 'ada', passwordHash: await hasher.hash(PASSWORD) }];
      const app = await start({ users: Users }, {}, { providers: [Users, { provide: 'ROWS', useValue: rows }] });
      expect(claimsOf((await app.refresh(await app.login())).json.access_token).sub).toBe('7');
    });

    it('answer as the document says', async () => {
      const api = await createTestClient((await start({ throttle: { perUserAndAddress: 1 } })).app);
      const logIn = (username) => api.request('POST /auth/login', { body: { username, password: PASSWORD } });
      const { body } = await logIn('ada');
      const ada = api.withHeaders(bearer(body.access_token));
      const replies = [
        await logIn('eve'),
        await logIn('eve'),
        await api.request('POST /auth/refresh', { body }),
        await api.request('GET /.well-known/jwks.json'),
        await ada.request('GET /auth/sessions'),
        await ada.request('DELETE /auth/sessions/none'),
        await ada.request('POST /auth/logout'),
        await ada.request('POST /auth/logout-everywhere'),
      ];
      expect(statusesOf(replies)).toEqual([401, 429, 200, 200, 200, 404, 204, 401]);
    });

    it.each([
      [[], '/api/v2/auth/login'],
      [['auth/login'], '/v2/auth/login'],
    ])('tell Swagger UI where to log in, under a version and a prefix that excludes %j', async (exclude, path) => {
      const setup = (app) =>
        app.setGlobalPrefix('api', { exclude }).enableVersioning({ type: VersioningType.URI, defaultVersion: '2' });
      const { send } = await start({}, {}, { setup });
      const { components } = (await send('GET /docs-json')).json;
      expect(components.securitySchemes.password.flows.password.tokenUrl).toBe(path);
      expect((await send(`POST ${path}`, { body: { username: 'ada', password: PASSWORD } })).status).toBe(200);
    });

    it("keep their limits, and take no credential from the URL, whatever the app's own options", async () => {
      const options = { mergeQuery: true, validation: { groups: ['create'] } };
      const app = await startWithSessions(adapter, {}, {}, { options });
      const { refresh_token } = await app.login();
      const replies = [
        await app.tryLogin({ password: 'x'.repeat(1025) }),
        await app.send(`POST /auth/login?username=ada&password=${encodeURIComponent(PASSWORD)}`),
        await app.send(`POST /auth/refresh?refresh_token=${refresh_token}`),
        await app.refresh({ refresh_token }),
      ];
      expect(statusesOf(replies)).toEqual([400, 400, 400, 200]);
    });

    it('go on working when an event cannot be published', async () => {
      const app = await start();
      app.get(EventBus).publisher = { publish: () => Promise.reject(new Error('The broker is down.')) };
      expect(statusesOf([await app.tryLogin(), await app.send('GET /me')])).toEqual([200, 401]);
      expect(app.logs.join()).toContain('LoggedInEvent was not published: The broker is down.');
    });
  });
});

describe('the boot', () => {
  it.each([
    [{ accessTtl: '15 minutes' }, {}, 'sessions.accessTtl: "15 minutes" is not a duration'],
    [{}, { checkSessions: false }, 'no logout would count'],
    [{}, { verifyUntil: '2999-02-30' }, 'verifyUntil must be a Date'],
    [{ maxPerUser: 0 }, {}, 'maxPerUser must be'],
    [{ users: {} }, {}, 'needs the method findByUsername and findById'],
    [{ endpoints: { signOut: false } }, {}, 'signOut'],
    [{ cookies: { mode: 'tokens', sameSite: 'none', secure: false } }, {}, 'browsers would refuse the access cookie'],
    [{}, { trustedOrigins: ['https://app.example/'] }, 'is not an origin'],
    [{}, { keys: [{ alg: 'ES256', publicKey: keyPair().publicKey }] }, 'needs a key that can sign'],
  ])('stops for %j', (sessions, options, message) =>
    expect(startWithSessions('express', sessions, options)).rejects.toThrow(message),
  );

  it('warns of the in-memory store in production', async () => {
    expect((await startWithSessions('express')).logs.join()).not.toContain('in memory');
    jest.replaceProperty(process, 'env', { ...process.env, NODE_ENV: 'production' });
    expect((await startWithSessions('express')).logs.join()).toContain('Sessions are kept in memory');
  });
});
