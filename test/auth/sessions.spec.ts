import { inspect } from 'node:util';
import { InMemorySessionStore, LoggedOutEvent, SessionService, TokenService } from 'nest-command-api/auth';
import { ADAPTERS } from '../support/app.js';
import { PASSWORD, sid, startWithSessions, statusesOf, stopApps, times } from './app.js';
import { foreignToken, secret, skipAhead } from './keys.js';

afterEach(async () => {
  jest.restoreAllMocks();
  await stopApps();
});

describe.each(ADAPTERS)('on %s', (adapter) => {
  const start = (sessions = {}, options = {}, module = {}) => startWithSessions(adapter, sessions, options, module);

  describe('a session', () => {
    const alive = async (app, ...all) =>
      statusesOf(await Promise.all(all.map((tokens) => app.as(tokens, 'GET /me')))).map((status) => status === 200);

    it('ends at logout, cached or not', async () => {
      const app = await start();
      const [one, two] = [await app.login(), await app.login()];
      const uncached = (await app.refresh(one)).json;
      expect((await app.as(one, 'POST /auth/logout')).status).toBe(204);
      expect(app.events.at(-1)).toStrictEqual(new LoggedOutEvent('u1', sid(one), 'logout'));
      expect(await alive(app, one, uncached, two)).toEqual([false, false, true]);
      expect((await app.refresh(uncached)).status).toBe(401);
    });

    it('ends with all the others of its user at logout everywhere', async () => {
      const app = await start();
      const all = [await app.login(), await app.login(), await app.login({ username: 'bo' })];
      expect((await app.as(all[0], 'POST /auth/logout-everywhere')).status).toBe(204);
      expect(await alive(app, ...all, await app.login())).toEqual([false, false, true, true]);
    });

    it('is listed for its user, who alone can end it', async () => {
      const app = await start();
      const [phone, laptop] = [
        await app.login({}, { 'user-agent': 'Phone' }),
        await app.login({}, { 'user-agent': 'Laptop' }),
      ];
      const bo = await app.login({ username: 'bo' });
      skipAhead(120);
      await app.send('POST /auth/refresh', {
        body: { refresh_token: phone.refresh_token },
        headers: { 'user-agent': 'Phone 2' },
      });
      const { json } = await app.as(laptop, 'GET /auth/sessions');
      const times = { createdAt: expect.any(String), lastUsedAt: expect.any(String), expiresAt: expect.any(String) };
      expect(json).toEqual([
        { id: sid(laptop), userAgent: 'Laptop', address: '127.0.0.1', current: true, ...times },
        { id: sid(phone), userAgent: 'Phone 2', address: '127.0.0.1', current: false, ...times },
      ]);
      expect(Math.round((Date.parse(json[1].lastUsedAt) - Date.parse(json[1].createdAt)) / 60_000)).toBe(2);
      const route = `DELETE /auth/sessions/${sid(phone)}`;
      expect(statusesOf([await app.as(bo, route), await app.as(laptop, route), await app.as(laptop, route)])).toEqual([
        404, 204, 404,
      ]);
      expect(await alive(app, phone, laptop)).toEqual([false, true]);
    });

    it("is out of reach of another issuer's token with the same subject", async () => {
      const partner = { kid: 'partner', alg: 'HS256', secret: 'p'.repeat(32), issuer: 'partner' };
      const app = await start({}, { keys: [{ alg: 'HS256', secret }, partner] });
      const own = await app.login();
      const namesake = {
        access_token: await foreignToken({ iss: 'partner' }, { kid: 'partner', key: partner.secret }),
      };
      for (const route of ['GET /auth/sessions', `DELETE /auth/sessions/${sid(own)}`, 'POST /auth/logout-everywhere']) {
        expect((await app.as(namesake, route)).status).toBe(403);
      }
      expect(await alive(app, own)).toEqual([true]);
    });

    it("gives way to the user's newer ones past the cap, even if they come at once", async () => {
      const app = await start({ maxPerUser: 1 });
      expect(await alive(app, await app.login(), await app.login(), await app.login({ username: 'bo' }))).toEqual([
        false,
        true,
        true,
      ]);
      const started = await times(10, () => app.get(SessionService).start(app.users[0]));
      expect(
        (await alive(app, ...started.map(({ accessToken }) => ({ access_token: accessToken })))).filter(Boolean),
      ).toHaveLength(1);
    });

    it('can be ended by server code', async () => {
      const app = await start();
      const all = [await app.login(), await app.login(), await app.login({ username: 'bo' })];
      await app.get(SessionService).endAll('u1', { except: sid(all[1]) });
      expect(await alive(app, ...all)).toEqual([false, true, true]);
      await expect(app.get(SessionService).endAll(undefined)).rejects.toThrow('The id of a user must be');
      await app.get(SessionService).endEveryone();
      expect(await alive(app, ...all, await app.login())).toEqual([false, false, false, true]);
    });

    it('is not needed by a valid token, which logout then revokes', async () => {
      const app = await start();
      const [theirs, ours] = [
        await foreignToken({ sid: 'their-own' }),
        await app.get(TokenService).issue({ sub: 'u1' }),
      ].map((access_token) => ({ access_token }));
      expect(await alive(app, theirs, ours)).toEqual([true, true]);
      expect((await app.as(ours, 'POST /auth/logout')).status).toBe(204);
      expect(await alive(app, theirs, ours)).toEqual([true, false]);
    });

    it('that the store has lost admits no one', async () => {
      const tokens = await (await start()).login();
      expect(await alive(await start(), tokens)).toEqual([false]);
    });

    it('costs no round trip to the store per request', async () => {
      const store = new InMemorySessionStore();
      const app = await start({ store });
      const tokens = await app.login();
      jest.spyOn(performance, 'now').mockReturnValue(performance.now());
      const calls = [jest.spyOn(store, 'find'), jest.spyOn(store, 'revocationsSince')];
      await times(30, () => app.as(tokens, 'GET /me'));
      expect(calls.map(({ mock }) => mock.calls.length)).toEqual([1, 1]);
    });

    it('leaves no token or password in the store, a log, an event or a problem', async () => {
      const store = new InMemorySessionStore();
      const app = await start({ store, reuseGrace: 0 });
      const first = await app.login();
      const second = (await app.refresh(first)).json;
      const stored = inspect(store, { depth: null, maxStringLength: null });
      const refusals = [
        await app.tryLogin({ username: PASSWORD }),
        await app.refresh(first),
        await app.as(second, 'GET /me'),
      ];
      const seen =
        stored +
        inspect([store, app.events, app.logs, refusals.map(({ json, headers }) => [json, headers])], { depth: null });
      expect(seen).toContain(sid(first));
      const secrets = [first, second].flatMap((tokens) => [
        tokens.access_token.slice(-43),
        ...tokens.refresh_token.slice(-86).match(/.{43}/g),
      ]);
      for (const hidden of [...secrets, PASSWORD]) expect(seen).not.toContain(hidden);
    });

    it('admits no one while the store is down, cached or not', async () => {
      const store = new InMemorySessionStore();
      const app = await start({ store });
      const tokens = await app.login();
      expect(await alive(app, tokens)).toEqual([true]);
      for (const method of ['create', 'find', 'revocationsSince', 'addAttempts']) {
        jest.spyOn(store, method).mockRejectedValue(new Error('connection refused'));
      }
      skipAhead(1);
      const replies = [await app.as(tokens, 'GET /me'), await app.tryLogin(), await app.refresh(tokens)];
      expect(replies.map(({ status, headers }) => [status, headers['retry-after']])).toEqual(Array(3).fill([503, '1']));
      expect((await app.as(tokens, 'GET /open')).json).toEqual({});
    });
  });
});
