import { once } from 'node:events';
import { createServer } from 'node:http';
import { Command } from '@nestjs/cqrs';
import { Api } from 'nest-command-api';
import { Public, SessionService } from 'nest-command-api/auth';
import { chromium } from 'playwright-core';
import { ADAPTERS, handlerFor } from '../support/app.js';
import { available, describeWith } from '../support/needs.js';
import { bearer, PASSWORD, startWithSessions, stopApps } from './app.js';
import { skipAhead } from './keys.js';

@Api.Post('/register')
@Public()
class Register extends Command<unknown> {}

const cookiesOf = (reply) => ({ cookie: reply.headers['set-cookie'].map((line) => line.split(';')[0]).join('; ') });
const credentials = { username: 'ada', password: PASSWORD };

afterEach(async () => {
  jest.restoreAllMocks();
  await stopApps();
});

describe.each(ADAPTERS)('cookies, on %s', (adapter) => {
  const start = (cookies, options = {}) =>
    startWithSessions(adapter, { cookies: { mode: 'tokens', ...cookies } }, options);

  it('are HttpOnly, Secure and SameSite by default, and the body holds no token', async () => {
    const { json, headers } = await (await start({})).tryLogin();
    expect(json).toEqual({ expires_in: 900 });
    expect(headers['set-cookie'].map((line) => line.replace(/=[^;]+/, ''))).toEqual([
      '__Host-access_token; Max-Age=900; Path=/; HttpOnly; Secure; SameSite=Lax',
      '__Host-refresh_token; Max-Age=1209600; Path=/; HttpOnly; Secure; SameSite=Lax',
    ]);
  });

  it('take their attributes from the options, also when logout clears them', async () => {
    const refresh = { name: 'rt', path: '/auth' };
    const app = await start({ domain: 'example.com', sameSite: 'strict', persistent: false, refresh });
    const login = await app.tryLogin();
    const logout = await app.send('POST /auth/logout', {
      headers: { ...cookiesOf(login), 'x-requested-with': 'test' },
    });
    expect(login.headers['set-cookie'][1]).toMatch(
      /^rt=[^;]+; Domain=example.com; Path=\/auth; HttpOnly; Secure; SameSite=Strict$/,
    );
    expect(logout.headers['set-cookie']).toEqual([
      '__Secure-access_token=; Max-Age=0; Domain=example.com; Path=/; HttpOnly; Secure; SameSite=Strict',
      'rt=; Max-Age=0; Domain=example.com; Path=/auth; HttpOnly; Secure; SameSite=Strict',
    ]);
  });

  it('count for a change only from a trusted origin', async () => {
    const app = await start({}, { trustedOrigins: ['https://app.example'] });
    const cookie = cookiesOf(await app.tryLogin());
    const cases = [
      [{ 'sec-fetch-site': 'same-origin' }, 201],
      [{ origin: app.url }, 201],
      [{ origin: 'https://app.example', 'sec-fetch-site': 'cross-site' }, 201],
      [{ 'x-requested-with': 'script' }, 201],
      [{}, 403],
      [{ origin: 'null' }, 403],
      [{ origin: 'https://app.example.net', 'x-requested-with': 'script' }, 403],
      [{ 'sec-fetch-site': 'same-site' }, 403],
    ];
    for (const [headers, status] of cases) {
      expect([headers, (await app.send('POST /notes', { headers: { ...cookie, ...headers } })).status]).toEqual([
        headers,
        status,
      ]);
    }
    expect((await app.send('POST /auth/refresh', { headers: cookie })).status).toBe(403);
    expect((await app.tryLogin({}, { origin: 'https://other.example' })).status).toBe(403);
  });

  it("are renewed from half of the access token's life, and never on a reply that is the same for all", async () => {
    const app = await start({});
    const headers = cookiesOf(await app.tryLogin());
    const renews = async (route) => 'set-cookie' in (await app.send(route, { headers })).headers;
    expect(await renews('GET /me')).toBe(false);
    skipAhead(460);
    expect([await renews('GET /news'), await renews('GET /.well-known/jwks.json')]).toEqual([false, false]);
    const renewed = await app.send('GET /me', { headers });
    expect([renewed.status, renewed.headers['cache-control']]).toEqual([200, 'no-store']);

    // The reply with the new cookies may be slow, so the old ones still work while their access token does.
    skipAhead(60);
    expect((await app.send('GET /me', { headers })).status).toBe(200);
    skipAhead(600);
    expect((await app.send('GET /me', { headers })).status).toBe(401);
    expect((await app.send('GET /me', { headers: cookiesOf(renewed) })).status).toBe(401);
  });

  it('are set for a handler that returns the tokens of a new session', async () => {
    const providers = [handlerFor(Register, () => app.get(SessionService).start(app.users[1]))];
    const app = await startWithSessions(adapter, { cookies: { mode: 'tokens' } }, {}, { providers });
    const reply = await app.send('POST /register');
    expect([reply.status, reply.json]).toEqual([201, { expires_in: 900 }]);
    expect((await app.send('GET /me', { headers: cookiesOf(reply) })).json.sub).toBe('u2');
    expect((await app.send('POST /register', { headers: { origin: 'https://other.example' } })).status).toBe(403);
  });
});

describeWith('CHROMIUM', 'in a browser', () => {
  let browser, context, page, otherSite;

  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: available.CHROMIUM });
    otherSite = createServer((_, response) => response.setHeader('content-type', 'text/html').end('<body>'));
    await once(otherSite.listen(0, '127.0.0.1'), 'listening');
  });
  afterAll(() => (otherSite.close(), browser.close()));
  beforeEach(async () => {
    context = await browser.newContext();
    context.setDefaultTimeout(15_000);
    page = await context.newPage();
  });
  afterEach(() => context.close());

  /** Sends from a script on the open page. */
  const send = (line, body?, headers = {}) =>
    page.evaluate(
      async ([[method, path], body, headers]) => {
        const init = body
          ? { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } }
          : { headers };
        const response = await fetch(path, { method, ...init });
        return { status: response.status, json: await response.json().catch(() => undefined) };
      },
      [line.split(' '), body, headers],
    );

  async function logIn(mode, adapter) {
    const app = await startWithSessions(adapter, { cookies: { mode } });
    await page.goto(`${app.url}/news`);
    const { json } = await send('POST /auth/login', credentials);
    expect(await page.evaluate('document.cookie')).toBe('');
    return { app, tokens: json };
  }

  it.each(ADAPTERS)('a session in cookies slides on, and logout clears it, on %s', async (adapter) => {
    await logIn('tokens', adapter);
    expect((await send('POST /notes')).status).toBe(201);
    for (let round = 0; round < 2; round++) {
      skipAhead(3600);
      const replies = await Promise.all([send('GET /me'), send('GET /open'), send('POST /notes')]);
      expect(replies.map(({ status, json }) => [status, json.sub])).toEqual([
        [200, 'u1'],
        [200, 'u1'],
        [201, undefined],
      ]);
    }
    expect((await send('POST /auth/logout')).status).toBe(204);
    expect([await context.cookies(), (await send('GET /me')).status]).toEqual([[], 401]);
  });

  it.each(ADAPTERS)(
    'a form on another origin cannot use the cookies that the browser sends, on %s',
    async (adapter) => {
      const { app } = await logIn('tokens', adapter);
      // Another port is the same site, so SameSite does not help here.
      await page.goto(`http://127.0.0.1:${otherSite.address().port}`);
      await page.setContent(`<form method="post" action="${app.url}/auth/logout"><button>Win a prize</button></form>`);
      const [response] = await Promise.all([page.waitForResponse(/logout/), page.click('button')]);
      expect([response.status(), await response.request().headerValue('cookie')]).toEqual([
        403,
        expect.stringContaining('access_token'),
      ]);
      expect(await app.get(SessionService).list('u1')).toHaveLength(1);
    },
  );

  it.each(ADAPTERS)('a refresh token in a cookie gives bearer tokens and opens nothing, on %s', async (adapter) => {
    const { tokens } = await logIn('refresh', adapter);
    expect(Object.keys(tokens)).toEqual(['access_token', 'token_type', 'expires_in']);
    expect((await send('GET /me')).status).toBe(401);
    const { json } = await send('POST /auth/refresh');
    expect((await send('POST /auth/logout', undefined, bearer(json.access_token))).status).toBe(204);
    expect([await context.cookies(), (await send('POST /auth/refresh')).status]).toEqual([[], 401]);
  });

  it.each(ADAPTERS)('a bound token is useless outside its browser, on %s', async (adapter) => {
    const { app, tokens } = await logIn('bound', adapter);
    const headers = bearer(tokens.access_token);
    await send('POST /auth/refresh');
    expect((await send('GET /me', undefined, headers)).status).toBe(200);
    expect((await app.send('GET /me', { headers })).status).toBe(401);
    const thief = cookiesOf(await app.tryLogin({ username: 'bo' }));
    expect((await app.send('GET /me', { headers: { ...headers, ...thief } })).status).toBe(401);
  });

  it.each([
    ['the default endpoints', 'express', {}, ''],
    ['a prefix and other field names', 'fastify', { fields: { username: 'email' } }, '/api'],
  ])("Swagger UI's Authorize dialog logs in, with %s, on %s", async (_, adapter, sessions, prefix) => {
    const app = await startWithSessions(adapter, sessions, {}, { setup: (app) => app.setGlobalPrefix(prefix) });
    await page.goto(`${app.url}/docs`);
    await page.click('.auth-wrapper .authorize');
    await page.fill('#oauth_username', 'ada');
    await page.fill('#oauth_password', PASSWORD);
    await page.getByLabel('Apply given OAuth2 credentials').click();
    await page.getByLabel('Remove authorization').waitFor();
    await page.click('.close-modal');
    await page.click(`[data-path="${prefix}/me"]`);
    await page.click('.try-out__btn');
    const [response] = await Promise.all([page.waitForResponse(/\/me$/), page.click('.execute')]);
    expect((await response.json()).sub).toBe('u1');
  });
});
