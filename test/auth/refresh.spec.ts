import { LoggedOutEvent, RefreshedEvent, RefreshFailedEvent, SessionService } from 'nest-command-api/auth';
import { ADAPTERS } from '../support/app.js';
import { bearer, sid, startWithSessions, statusesOf, stopApps, times } from './app.js';
import { claimsOf, skipAhead } from './keys.js';

afterEach(async () => {
  jest.restoreAllMocks();
  await stopApps();
});

describe.each(ADAPTERS)('on %s', (adapter) => {
  const start = (sessions = {}, options = {}, module = {}) => startWithSessions(adapter, sessions, options, module);

  describe('a refresh token', () => {
    it('gives racing tabs tokens that any of them can go on with', async () => {
      const app = await start();
      const first = await app.login();
      const replies = await times(10, () => app.refresh(first));
      expect(statusesOf(replies)).toEqual(Array(10).fill(200));
      expect(replies[0].json.refresh_token).not.toBe(first.refresh_token);
      expect(app.events.at(-1)).toStrictEqual(new RefreshedEvent('u1', sid(first), '127.0.0.1'));
      await app.refresh(replies[0].json);
      const latecomer = await app.refresh(first);
      skipAhead(60);
      expect((await app.refresh(latecomer.json)).status).toBe(200);
    });

    it.each([
      [10, 11],
      [0, 0],
    ])('ends the whole session when it is reused after a grace of %i s', async (reuseGrace, wait) => {
      const app = await start({ reuseGrace });
      const [first, other] = [await app.login(), await app.login()];
      const third = (await app.refresh((await app.refresh(first)).json)).json;
      expect((await app.as(third, 'GET /me')).status).toBe(200);
      skipAhead(wait);
      expect((await app.refresh(first)).status).toBe(401);
      expect(app.events.slice(-2)).toStrictEqual([
        new LoggedOutEvent('u1', sid(first), 'reused'),
        new RefreshFailedEvent('reused', 'u1', sid(first), '127.0.0.1'),
      ]);
      expect(statusesOf([await app.refresh(third), await app.as(third, 'GET /me'), await app.refresh(other)])).toEqual([
        401, 401, 200,
      ]);
    });

    it('that is made up is refused with its reason, and ends nothing', async () => {
      const app = await start();
      const tokens = await app.login();
      const madeUp = [
        tokens.access_token,
        `rt1.ses1_${'A'.repeat(22)}.${'A'.repeat(86)}`,
        `rt1.${sid(tokens)}.${'A'.repeat(86)}`,
      ];
      for (const token of madeUp) expect((await app.refresh({ refresh_token: token })).status).toBe(401);
      expect(app.events.slice(1).map(({ reason }) => reason)).toEqual(['malformed', 'not-found', 'invalid']);
      expect(
        statusesOf([await app.send('GET /me', { headers: bearer(tokens.refresh_token) }), await app.refresh(tokens)]),
      ).toEqual([401, 200]);
    });

    it('has an idle and an absolute lifetime', async () => {
      const app = await start({ refreshTtl: '1h', absoluteTtl: '2h' });
      const idle = await app.login();
      let busy = await app.tryLogin();
      for (let round = 0; round < 2; round++) {
        skipAhead(55 * 60);
        busy = await app.refresh(busy.json);
      }
      expect([busy.status, Math.round(busy.json.expires_in / 60), (await app.refresh(idle)).status]).toEqual([
        200, 10, 401,
      ]);
      skipAhead(10 * 60);
      expect(statusesOf([await app.refresh(busy.json)])).toEqual([401]);
      expect(app.events.slice(-2).map(({ reason }) => reason)).toEqual(['expired', 'expired']);
      expect((await app.as(busy.json, 'GET /me')).status).toBe(401);
      expect(await app.get(SessionService).purge()).toBeGreaterThanOrEqual(2);
    });

    it('reads the user again', async () => {
      const app = await start();
      const first = await app.login();
      app.users[0].roles = [];
      const second = (await app.refresh(first)).json;
      expect(claimsOf(second.access_token).roles).toEqual([]);
      app.users[0].disabled = true;
      expect(statusesOf([await app.refresh(second), await app.as(second, 'GET /me')])).toEqual([401, 401]);
    });

    it('is not spent by a refresh that fails on our side', async () => {
      const addClaims = jest.fn();
      const app = await start({ addClaims, reuseGrace: 0 });
      const tokens = await app.login();
      addClaims.mockRejectedValueOnce(new Error('down'));
      expect(statusesOf([await app.refresh(tokens), await app.refresh(tokens)])).toEqual([500, 200]);
    });
  });
});
