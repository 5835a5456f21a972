import bcrypt from '@node-rs/bcrypt';
import {
  Argon2Hasher,
  AuthUnavailableError,
  LoggedInEvent,
  LoginFailedEvent,
  openIdConnect,
  PasswordHasher,
  SessionService,
} from 'nest-command-api/auth';
import { ADAPTERS } from '../support/app.js';
import { bearer, hasher, PASSWORD, sid, startWithSessions, statusesOf, stopApps, times } from './app.js';
import { claimsOf, foreignToken, inSeconds, keyPair, skipAhead, startIssuer } from './keys.js';

/** Stands in for each adapter's own setting that trusts a proxy. */
function behindProxy(app) {
  const server = app.getHttpAdapter().getInstance();
  if (!server.addHook) return server.set('trust proxy', true);
  server.addHook(
    'onRequest',
    async (request) => void Object.defineProperty(request, 'ip', { value: request.headers['x-forwarded-for'] }),
  );
}

afterEach(async () => {
  jest.restoreAllMocks();
  await stopApps();
});

describe.each(ADAPTERS)('on %s', (adapter) => {
  const start = (sessions = {}, options = {}, module = {}) => startWithSessions(adapter, sessions, options, module);

  describe('a login', () => {
    it('gives uncached tokens that open guarded routes', async () => {
      const app = await start({ addClaims: ({ username }) => ({ name: username, sub: 'x' }) });
      const { status, headers, json } = await app.tryLogin();
      expect([status, headers['cache-control']]).toEqual([200, 'no-store']);
      expect(json).toEqual({
        access_token: expect.any(String),
        token_type: 'Bearer',
        expires_in: 900,
        refresh_token: expect.any(String),
      });
      expect((await app.as(json, 'GET /me')).json.user).toMatchObject({ id: 'u1', roles: ['editor'], name: 'ada' });
      expect(app.events).toStrictEqual([new LoggedInEvent('u1', sid(json), '127.0.0.1')]);
    });

    it('and a refresh take a form, and ignore a bearer token that has expired', async () => {
      const app = await start();
      const headers = {
        'content-type': 'application/x-www-form-urlencoded',
        ...bearer(await foreignToken({ exp: 1 })),
      };
      const form = (fields) => ({ headers, body: new URLSearchParams(fields).toString() });
      const { json } = await app.send(
        'POST /auth/login',
        form({ grant_type: 'password', username: 'ada', password: PASSWORD }),
      );
      expect((await app.send('POST /auth/refresh', form({ refresh_token: json.refresh_token }))).status).toBe(200);
    });

    it('answers an unknown user, a wrong password and a disabled account alike, after the same work', async () => {
      const app = await start();
      app.users[1].disabled = true;
      app.users.push({ id: 'u3', username: 'sso' });
      const verify = jest.spyOn(hasher, 'verify');
      const answers = [];
      for (const body of [{ username: 'nobody' }, { password: 'wrong' }, { username: 'bo' }, { username: 'sso' }]) {
        const { status, headers, json } = await app.tryLogin(body);
        answers.push({ ...json, status, instance: undefined, challenge: headers['www-authenticate'] });
      }
      expect(answers).toEqual(Array(4).fill(answers[0]));
      expect([answers[0].status, answers[0].challenge, verify.mock.calls.length]).toEqual([401, 'Bearer', 4]);
      expect(app.events.map(({ reason }) => reason)).toEqual(['not-found', 'invalid', 'disabled', 'invalid']);
    });

    it.each([{ username: { $ne: '' } }, { password: undefined }, { password: 'x'.repeat(1025) }])(
      'refuses a faulty body (%#)',
      async (body) => {
        expect((await (await start()).tryLogin(body)).status).toBe(400);
      },
    );

    it.each(['2a', '2b', '2y'])('verifies a $%s$ bcrypt hash and replaces it with Argon2id', async (version) => {
      const app = await start();
      app.users[0].passwordHash = (await bcrypt.hash(PASSWORD, 4)).replace('2b', version);
      expect((await app.tryLogin({ password: 'wrong' })).status).toBe(401);
      expect(app.users[0].passwordHash.slice(0, 4)).toBe(`$${version}$`);
      expect(statusesOf([await app.tryLogin(), await app.tryLogin()])).toEqual([200, 200]);
      expect(app.users[0].passwordHash).toMatch(/^\$argon2id\$v=19\$m=64,t=1,p=1\$/);
    });

    it('does not outlive a change of password that comes while it runs', async () => {
      const app = await start();
      const [verify, changed] = [hasher.verify.bind(hasher), await hasher.hash('a new password')];
      jest.spyOn(hasher, 'verify').mockImplementationOnce(async (...values) => {
        app.users[0].passwordHash = changed;
        await app.get(SessionService).endAll('u1');
        return verify(...values);
      });
      expect((await app.tryLogin()).status).toBe(401);
      expect(await app.get(SessionService).list('u1')).toEqual([]);
    });

    it('uses the hasher that the app gives', async () => {
      class Reverser extends PasswordHasher {
        hash = async (password) => [...password].reverse().join('');
        verify = async (password, hash) => hash === (await this.hash(password));
        needsRehash = () => false;
      }
      const app = await start({ hasher: new Reverser() });
      expect((await app.tryLogin()).status).toBe(401);
      app.users[0].passwordHash = await app.get(PasswordHasher).hash(PASSWORD);
      expect([app.users[0].passwordHash.slice(0, 6), (await app.tryLogin()).status]).toEqual(['elpats', 200]);
    });

    it("takes a third party's token through a provider of the app's own", async () => {
      class Acme {
        async verify(token) {
          if (token === 'down') throw new AuthUnavailableError('Acme is down.');
          return token === 'good' ? { subject: 'ada-at-acme', claims: {} } : undefined;
        }
      }
      const app = await start({ identityProviders: { acme: Acme } });
      const logIn = (token) => app.send('POST /auth/login/acme', { body: { token } });
      expect(statusesOf([await logIn('good'), await logIn('bad'), await logIn('down')])).toEqual([200, 401, 503]);
    });
  });

  describe('failed logins', () => {
    it('are throttled, however the name is spelt and however many come at once', async () => {
      const app = await start();
      const replies = await times(20, (index) =>
        app.tryLogin({ username: ['ada', ' ADA', 'Adá'][index % 3], password: 'wrong' }),
      );
      expect(statusesOf(replies).filter((status) => status === 401)).toHaveLength(5);
      const { status, headers } = await app.tryLogin();
      expect([status, Math.ceil(headers['retry-after'] / 60)]).toEqual([429, 5]);
      expect(app.events.at(-1)).toStrictEqual(new LoginFailedEvent('throttled', undefined, '127.0.0.1'));
      expect((await app.tryLogin({ username: 'bo' })).status).toBe(200);
      skipAhead(300);
      expect((await app.tryLogin()).status).toBe(200);
    });

    it('are forgiven by a success, and successes never count', async () => {
      const app = await start({ throttle: { perUserAndAddress: 2, perAddress: 4 } });
      for (const password of ['wrong', PASSWORD, 'wrong']) await app.tryLogin({ password });
      expect(statusesOf(await times(20, () => app.tryLogin()))).toEqual(Array(20).fill(200));
    });

    it('are not cleared by a login to an account that looks alike', async () => {
      const app = await start();
      const statuses = [];
      for (let guess = 0; guess < 6; guess++) {
        statuses.push((await app.tryLogin({ username: 'adá', password: 'wrong' })).status);
        if (guess === 2) expect((await app.tryLogin()).status).toBe(200);
      }
      expect(statuses).toEqual([401, 401, 401, 401, 401, 429]);
    });

    it('are counted by address and by user too', async () => {
      const app = await start(
        { throttle: { perUserAndAddress: 1, perAddress: 2, perUser: 3 } },
        {},
        { setup: behindProxy },
      );
      const attempt = async (address, username, password = 'wrong') =>
        (await app.tryLogin({ username, password }, { 'x-forwarded-for': address })).status;
      expect([await attempt('2001:db8::1', 'x'), await attempt('2001:db8:0:0:1::2', 'y')]).toEqual([401, 401]);
      expect([await attempt('2001:db8::3', 'bo', PASSWORD), await attempt('2001:db8:0:1::3', 'bo', PASSWORD)]).toEqual([
        429, 200,
      ]);
      await times(10, () => attempt('192.0.2.1', 'ada'));
      expect(await attempt('192.0.2.2', 'ada', PASSWORD)).toBe(200);
      for (const address of ['192.0.2.3', '192.0.2.4']) await attempt(address, 'ada');
      expect(await attempt('192.0.2.5', 'ada', PASSWORD)).toBe(429);
    });
  });

  describe('a login with an OpenID Connect id token', () => {
    const pair = keyPair();
    let issuer;
    beforeAll(async () => void (issuer = await startIssuer([pair.jwk({ kid: 'k' })])));
    afterAll(() => issuer.close());

    async function logIn(claims, { provider = 'acme', signer = pair, ...body } = {}) {
      const app = await start({
        identityProviders: { acme: openIdConnect({ issuer: issuer.url, clientId: 'our-app' }) },
      });
      const standard = { iss: issuer.url, aud: 'our-app', sub: 'ada-at-acme', iat: inSeconds(0) };
      const token = await foreignToken({ ...standard, ...claims }, { pair: signer, kid: 'k' });
      return app.send(`POST /auth/login/${provider}`, { body: { token, ...body } });
    }

    it('starts a session for the user whom the identity maps to', async () => {
      expect(claimsOf((await logIn({ nonce: 'n' }, { nonce: 'n' })).json.access_token).sub).toBe('u1');
    });

    it.each([
      [{ aud: 'their-app' }],
      [{ aud: ['our-app', 'their-app'], azp: 'their-app' }],
      [{ iss: 'https://other.example' }],
      [{ iat: inSeconds(-3000) }],
      [{ sub: 'a-stranger' }],
      [{ nonce: 'a' }, { nonce: 'b' }],
      [{}, { signer: keyPair() }],
    ])('refuses %j', async (...[claims, options]) => expect((await logIn(claims, options)).status).toBe(401));

    it('names the providers that there are', async () => {
      expect((await logIn({}, { provider: 'constructor' })).json.violations).toMatchObject([
        { title: expect.stringContaining('acme') },
      ]);
    });
  });
});

describe('the default hasher', () => {
  it('makes Argon2id hashes at the recommended cost, and replaces only weaker ones', async () => {
    const standard = new Argon2Hasher();
    const [strong, weak] = [await standard.hash('pw'), await hasher.hash('pw')];
    expect(strong).toMatch(/^\$argon2id\$v=19\$m=19456,t=2,p=1\$/);
    expect([standard.needsRehash(strong), standard.needsRehash(weak), hasher.needsRehash(strong)]).toEqual([
      false,
      true,
      false,
    ]);
  });

  it('takes a password however its accents are encoded, and hashes that others made of it as typed', async () => {
    const [composed, decomposed] = ['NFC', 'NFD'].map((form) => 'pässword'.normalize(form));
    const verdicts = [
      await hasher.verify(composed, await hasher.hash(decomposed)),
      await hasher.verify(decomposed, await hasher.hash(composed)),
      await hasher.verify(decomposed, await bcrypt.hash(decomposed, 4)),
      await hasher.verify('password', await hasher.hash(decomposed)),
    ];
    expect(verdicts).toEqual([true, true, true, false]);
  });

  it.each(['', 'pw', '$2y$broken', '$argon2id$broken'])('does not verify against "%s"', async (hash) => {
    expect(await hasher.verify('pw', hash)).toBe(false);
  });
});
