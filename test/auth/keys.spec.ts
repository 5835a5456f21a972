import { jwtVerify } from 'jose';
import { InMemorySessionStore, TokenService } from 'nest-command-api/auth';
import { ADAPTERS } from '../support/app.js';
import { bearer, startGuarded, startWithSessions, stopApps } from './app.js';
import { claimsOf, foreignToken, headerOf, inSeconds, keyPair, secret, skipAhead, startIssuer } from './keys.js';

const [ec, otherEc, rsa] = [keyPair(), keyPair(), keyPair('rsa', { modulusLength: 2048 })];
const ALGORITHMS = [
  ...['HS256', 'HS384', 'HS512'].map((alg) => [alg, undefined]),
  ...['RS256', 'RS384', 'RS512', 'PS256', 'PS384', 'PS512'].map((alg) => [alg, rsa]),
  ['ES256', ec],
  ['ES384', keyPair('ec', { namedCurve: 'P-384' })],
  ['ES512', keyPair('ec', { namedCurve: 'P-521' })],
  ['EdDSA', keyPair('ed25519', {})],
];

const ask = async (app, token) => app.send('GET /me', { headers: bearer(await token) });
const statusOf = async (app, token) => (await ask(app, token)).status;

afterEach(async () => {
  jest.restoreAllMocks();
  await stopApps();
});

describe.each(ADAPTERS)('keys, on %s', (adapter) => {
  const withKeys = (...keys) => startGuarded(adapter, { keys });

  describe.each(ALGORITHMS)('%s', (alg, pair) => {
    it("admits another library's token", async () => {
      const app = await withKeys(pair ? { alg, publicKey: pair.publicKey } : { alg, secret });
      expect((await ask(app, foreignToken({ sub: 'é' }, { alg, pair }))).json.sub).toBe('é');
    });

    it('gives a token at login that another library verifies', async () => {
      const rules = { issuer: 'us', audience: 'them' };
      const keys = [pair ? { alg, privateKey: pair.privateKey } : { alg, secret }];
      const { access_token } = await (await startWithSessions(adapter, {}, { keys, ...rules })).login();
      const key = pair?.parsed.publicKey ?? new TextEncoder().encode(secret);
      expect((await jwtVerify(access_token, key, { ...rules, algorithms: [alg] })).payload.sub).toBe('u1');
    });
  });

  it('hold a token to the rules of its own key', async () => {
    const rules = {
      issuer: 'partner',
      audience: 'shop',
      requiredClaims: ['org'],
      issuedAfter: '2020-01-01',
      leeway: 0,
    };
    const keys = [
      { kid: 'main', alg: 'HS256', secret },
      { kid: 'partner', alg: 'ES256', publicKey: ec.publicKey, ...rules },
    ];
    const app = await startGuarded(adapter, { keys, issuer: 'us' });
    const good = { iss: 'partner', aud: 'shop', org: 1, iat: inSeconds(-5) };
    const partner = (claims) => statusOf(app, foreignToken({ ...good, ...claims }, { kid: 'partner', pair: ec }));
    expect(await partner({})).toBe(200);
    for (const fault of [{ iss: 'us' }, { aud: 'x' }, { org: undefined }, { iat: 1e9 }, { exp: inSeconds(-2) }]) {
      expect([fault, await partner(fault)]).toEqual([fault, 401]);
    }
    expect(await statusOf(app, foreignToken({ iss: 'us', exp: inSeconds(-2) }, { kid: 'main' }))).toBe(200);
    expect(await statusOf(app, foreignToken(good, { kid: 'main' }))).toBe(401);
  });

  it('rotate without ending a session, and a retired one admits no cached token', async () => {
    const store = new InMemorySessionStore();
    const old = { kid: 'old', alg: 'ES256', privateKey: ec.privateKey };
    const tokens = await (await startWithSessions(adapter, { store }, { keys: [old] })).login();
    const keys = [
      { kid: 'new', alg: 'RS256', privateKey: rsa.privateKey },
      { ...old, verifyUntil: new Date(Date.now() + 60_000) },
    ];
    const app = await startWithSessions(adapter, { store }, { keys });
    const published = async () => (await app.send('GET /.well-known/jwks.json')).json.keys.map(({ kid }) => kid);
    expect([await statusOf(app, tokens.access_token), await published()]).toEqual([200, ['new', 'old']]);
    skipAhead(61);
    expect([await statusOf(app, tokens.access_token), await published()]).toEqual([401, ['new']]);
    const { access_token } = (await app.refresh(tokens)).json;
    expect([headerOf(access_token).kid, await statusOf(app, access_token)]).toEqual(['new', 200]);
  });

  it('come from a loader, by kid or by tenant', async () => {
    const pairs = { 'kid a': ec, 'tenant b': otherEc };
    const load = async ({ kid, claims }) => {
      if (kid === 'down') throw new Error('down');
      const pair = pairs[kid ? `kid ${kid}` : `tenant ${claims.tenant}`];
      return pair && { kid, alg: 'ES256', publicKey: pair.publicKey };
    };
    const app = await withKeys({ load });
    expect([
      await statusOf(app, foreignToken({}, { kid: 'a', pair: ec })),
      await statusOf(app, foreignToken({ tenant: 'b' }, { pair: otherEc })),
      await statusOf(app, foreignToken({ tenant: 'b' }, { pair: ec })),
      await statusOf(app, foreignToken({}, { kid: 'down', pair: ec })),
    ]).toEqual([200, 200, 401, 503]);
  });

  it("follow another service's rotation at once, and outlast its outage", async () => {
    const issuer = await startIssuer([ec.jwk({ kid: 'one' })]);
    const app = await withKeys({ jwksUri: issuer.jwksUri });
    const statuses = [await statusOf(app, foreignToken({}, { kid: 'one', pair: ec }))];
    issuer.keys.push(otherEc.jwk({ kid: 'two' }));
    for (const kid of ['two', 'x', 'y']) statuses.push(await statusOf(app, foreignToken({}, { kid, pair: otherEc })));
    issuer.close();
    skipAhead(601);
    statuses.push(await statusOf(app, foreignToken({}, { kid: 'one', pair: ec })));
    expect([statuses, issuer.requests]).toEqual([[200, 200, 401, 401, 200], 2]);
  });

  it("sign what the hooks add, and one token can be revoked by the hook's id", async () => {
    let count = 0;
    const issuing = { addClaims: ({ sub }) => ({ shard: `s-${sub}` }), tokenId: () => `id-${++count}` };
    const app = await startWithSessions(adapter, {}, { issuing });
    const first = await app.login();
    const second = (await app.refresh(first)).json;
    expect((await ask(app, first.access_token)).json.user).toMatchObject({ shard: 's-u1', jti: 'id-1' });
    await app.get(TokenService).revoke('id-1', new Date(claimsOf(first.access_token).exp * 1000));
    expect([await statusOf(app, first.access_token), await statusOf(app, second.access_token)]).toEqual([401, 200]);
  });
});
