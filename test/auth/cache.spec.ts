import { JwtGuard, SessionService } from 'nest-command-api/auth';
import { bearer, startGuarded, startWithSessions, stopApps } from './app.js';
import { foreignToken, secret } from './keys.js';

afterEach(async () => {
  jest.restoreAllMocks();
  await stopApps();
});

const ask = (app, headers) =>
  app.get(JwtGuard).canActivate({
    getType: () => 'http',
    getClass: () => Object,
    getHandler: () => ask,
    switchToHttp: () => ({
      getRequest: () => ({ method: 'GET', headers }),
      getResponse: () => ({ header: () => undefined }),
    }),
  });

describe('the cache of verified tokens', () => {
  it.each([
    ['a header', undefined, (token) => bearer(token)],
    ['a cookie', { mode: 'tokens' }, (token) => ({ cookie: `__Host-access_token=${token}` })],
  ])("admits a session's token in %s with no promise", async (_, cookies, headersOf) => {
    const app = await startWithSessions('fastify', { cookies });
    const headers = headersOf((await app.get(SessionService).start(app.users[0])).accessToken);
    jest.spyOn(performance, 'now').mockReturnValue(performance.now());
    await ask(app, headers);
    expect(ask(app, headers)).toBe(true);
  });

  it('holds cacheSize tokens, and forgets the oldest', async () => {
    const load = jest.fn(() => ({ alg: 'HS256', secret }));
    const app = await startGuarded('fastify', { keys: [{ load }], cacheSize: 2 });
    const tokens = await Promise.all(['a', 'b', 'c'].map((sub) => foreignToken({ sub })));
    for (const index of [0, 1, 0, 2, 1, 0]) await ask(app, bearer(tokens[index]));
    expect(load.mock.calls.map(([{ claims }]) => claims.sub)).toEqual(['a', 'b', 'c', 'a']);
  });
});
