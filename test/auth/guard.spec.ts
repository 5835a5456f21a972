import { Controller, Get, Injectable, Module, Req, UseGuards } from '@nestjs/common';
import { APP_GUARD, NestFactory } from '@nestjs/core';
import { Query } from '@nestjs/cqrs';
import { AuthGuard } from '@nestjs/passport';
import { Api, FromClaim } from 'nest-command-api';
import {
  Access,
  AuthenticationFailedEvent,
  AuthScheme,
  JWT_STRATEGY,
  JwtAuthModule,
  JwtGuard,
  Public,
  Roles,
  Schemes,
  Scopes,
} from 'nest-command-api/auth';
import passport from 'passport';
import { ExtractJwt } from 'passport-jwt';
import { ADAPTERS, senderTo, startApp } from '../support/app.js';
import { bearer, echo, startGuarded, stopApps } from './app.js';
import { foreignToken, inSeconds, keyPair, secret, skipAhead, startIssuer } from './keys.js';

@Api.Get('/edit')
@Roles('editor', 'owner')
class Edit extends Query<unknown> {}
@Api.Get('/publish')
@Roles('publisher')
class Publish extends Edit {}
@Api.Get('/export')
@Scopes('read', 'export')
class Export extends Query<unknown> {}

@Api.Get('/plan')
class GetPlan extends Query<unknown> {
  @FromClaim('plan') plan!: string;
  @FromClaim('team') team: string = 'none';
}

@Injectable()
class ApiKeyScheme extends AuthScheme {
  name = 'apiKey';
  securityScheme = { type: 'apiKey', in: 'header', name: 'X-Api-Key' } as const;
  async authenticate({ headers }) {
    return { reader: { sub: 'robot' }, editor: { sub: 'robot', roles: ['editor'] } }[headers['x-api-key']];
  }
}
@Injectable()
class BasicScheme extends AuthScheme {
  name = 'basic';
  securityScheme = { type: 'http', scheme: 'basic' } as const;
  authenticate({ headers }) {
    return headers.authorization === `Basic ${btoa('ada:pw')}` ? { sub: 'ada' } : undefined;
  }
}
@Api.Get('/any')
@Schemes('bearer', 'apiKey', 'basic')
class AnyScheme extends Query<unknown> {
  @FromClaim('sub') sub!: string;
}
@Api.Get('/robots')
@Schemes('apiKey')
@Roles('editor')
class RobotsOnly extends Query<unknown> {}
@Api.Get('/both')
@Access({ anyOf: [[{ scheme: 'apiKey' }, { scheme: 'bearer', scopes: ['read'] }]] })
class Both extends Query<unknown> {
  @FromClaim('sub') sub!: string;
}
@Api.Get('/closed')
@Access({ anyOf: [] })
class Closed extends Query<unknown> {}

@Controller('classic')
@UseGuards(JwtGuard)
class GuardedController {
  @Get() user(@Req() request) {
    return request.user;
  }
  @Get('open') @Public() open() {
    return {};
  }
  @Get('admin') @Roles('admin') admin() {
    return {};
  }
}
@Controller()
class OtherController {
  @Get('plain') plain() {
    return {};
  }
  @Get('passport') @UseGuards(AuthGuard(JWT_STRATEGY)) user(@Req() request) {
    return request.user;
  }
}

const as = async (claims?, header?) => bearer(await foreignToken(claims, header));
const providers = [Edit, Publish, Export, GetPlan, AnyScheme, RobotsOnly, Both, Closed].map(echo);
const everything = {
  providers: [...providers, ApiKeyScheme, BasicScheme],
  controllers: [GuardedController, OtherController],
};

afterEach(() => jest.restoreAllMocks());

describe.each(ADAPTERS)('the guard, on %s', (adapter) => {
  const start = (options = {}, module = {}) => startGuarded(adapter, options, module);
  let app;
  const statusOf = async (route, headers?) => (await app.send(`GET ${route}`, { headers: await headers })).status;
  beforeAll(
    async () =>
      void (app = await start({ roleHierarchy: { admin: ['chief'], chief: ['editor', 'admin'] } }, everything)),
  );
  afterAll(stopApps);

  it('answers a request with no token as RFC 6750 has it', async () => {
    const { status, headers, json } = await app.send('GET /me');
    expect([status, headers['www-authenticate'], json.detail]).toEqual([401, 'Bearer', 'The request has no token.']);
    expect(headers['content-type']).toContain('application/problem+json');
    expect(app.events.at(-1)).toStrictEqual(new AuthenticationFailedEvent('not-found', '127.0.0.1'));
  });

  it.each([
    ['expired', () => foreignToken({ exp: inSeconds(-60) }), 'The token has expired.'],
    ['malformed', async () => 'a.b', 'The token is not a well-formed JWT.'],
    ['invalid', () => foreignToken({}, { key: 'x'.repeat(32) }), 'The signature of the token is not valid.'],
  ])('says that a token is %s', async (reason, token, detail) => {
    const { status, headers, json } = await app.send('GET /me', { headers: bearer(await token()) });
    expect([status, json.detail, app.events.at(-1).reason]).toEqual([401, detail, reason]);
    expect(headers['www-authenticate']).toBe(`Bearer error="invalid_token", error_description="${detail}"`);
  });

  it('binds the claims and the user', async () => {
    const { json } = await app.send('GET /me', { headers: await as({ roles: 'viewer', scope: 'a b', plan: 'free' }) });
    expect(json).toMatchObject({ sub: 'u1', user: { id: 'u1', roles: ['viewer'], scopes: ['a', 'b'], plan: 'free' } });
  });

  it('refuses a token that lacks a claim that the command needs', async () => {
    const { status, headers } = await app.send('GET /plan', { headers: await as() });
    expect([status, headers['www-authenticate']]).toEqual([401, 'Bearer error="invalid_token"']);
  });

  it('gives a subject that is a number as text to a string field', async () => {
    expect((await app.send('GET /any', { headers: await as({ sub: 42 }) })).json.sub).toBe('42');
  });

  it('takes a claim that is null as one that is missing', async () => {
    expect((await app.send('GET /plan', { headers: await as({ plan: 'free', team: null }) })).json.team).toBe('none');
    expect(await statusOf('/plan', as({ plan: null }))).toBe(401);
  });

  it('takes the scheme in any letter case, and no token from the query', async () => {
    expect(await statusOf('/me', { authorization: `bEARER  ${await foreignToken()}` })).toBe(200);
    expect(await statusOf(`/me?access_token=${await foreignToken()}`)).toBe(401);
  });

  it('binds a good token on a public route, and takes a bad one for none', async () => {
    expect((await app.send('GET /open', { headers: await as() })).json).toEqual({ sub: 'u1' });
    expect((await app.send('GET /open', { headers: await as({ exp: inSeconds(-60) }) })).json).toEqual({});
  });

  it('never serves a token from the cache past its validity', async () => {
    const headers = await as({ exp: inSeconds(10) });
    expect([await statusOf('/me', headers), await statusOf('/me', headers)]).toEqual([200, 200]);
    skipAhead(41);
    expect(await statusOf('/me', headers)).toBe(401);
  });

  it('does not take other claims under a cached signature', async () => {
    const [cached, other] = [await foreignToken(), await foreignToken({ roles: ['editor'] })];
    expect(await statusOf('/me', bearer(cached))).toBe(200);
    expect(await statusOf('/edit', bearer(other.replace(/[^.]+$/, cached.split('.')[2])))).toBe(401);
  });

  it.each([
    ['/edit', { roles: ['owner'] }, 200],
    ['/edit', { roles: ['admin'] }, 200],
    ['/edit', { roles: 'chief editor' }, 403],
    ['/edit', { roles: { editor: true } }, 403],
    ['/edit', { scope: 'editor' }, 403],
    ['/publish', { roles: ['publisher'] }, 403],
    ['/publish', { roles: ['publisher', 'editor'] }, 200],
    ['/export', { scope: 'export write read' }, 200],
    ['/export', { scope: ['read', 'export'] }, 200],
    ['/export', { scope: 'read exporter' }, 403],
    ['/export', { scopes: ['read', 'export'] }, 403],
    ['/closed', { roles: ['admin'] }, 401],
  ])('answers %s for %j with %i', async (route, claims, status) =>
    expect(await statusOf(route, as(claims))).toBe(status),
  );

  it('names the scopes that a 403 wants', async () => {
    const { headers, json } = await app.send('GET /export', { headers: await as({ scope: 'read' }) });
    expect(headers['www-authenticate']).toBe('Bearer error="insufficient_scope", scope="read export"');
    expect(json.detail).toBe('This needs the scope export.');
  });

  it('accepts any one of several schemes', async () => {
    const subjectOf = async (headers) => (await app.send('GET /any', { headers })).json.sub;
    expect(await subjectOf(await as())).toBe('u1');
    expect(await subjectOf({ 'x-api-key': 'reader', ...bearer('stale') })).toBe('robot');
    expect(await subjectOf({ authorization: `Basic ${btoa('ada:pw')}` })).toBe('ada');
    const { status, headers } = await app.send('GET /any', { headers: { 'x-api-key': 'wrong' } });
    expect([status, headers['www-authenticate']]).toEqual([401, 'Bearer, apiKey, Basic realm="api"']);
  });

  it('accepts a scheme only where it is named, and holds it to the roles', async () => {
    expect(await statusOf('/me', { 'x-api-key': 'editor' })).toBe(401);
    expect(await statusOf('/robots', as({ roles: ['editor'] }))).toBe(401);
    expect(await statusOf('/robots', { 'x-api-key': 'reader' })).toBe(403);
    expect(await statusOf('/robots', { 'x-api-key': 'editor' })).toBe(200);
  });

  it('can demand two schemes together', async () => {
    const [key, token] = [{ 'x-api-key': 'reader' }, await as({ scope: 'read' })];
    expect([await statusOf('/both', key), await statusOf('/both', token)]).toEqual([401, 401]);
    expect(await statusOf('/both', { ...key, ...(await as()) })).toBe(403);
    expect((await app.send('GET /both', { headers: { ...key, ...token } })).json).toEqual({ sub: 'u1' });
  });

  it('shows the rules in the document', async () => {
    const { paths, components } = (await app.send('GET /docs-json')).json;
    expect(paths['/any'].get.security).toEqual([{ bearer: [] }, { apiKey: [] }, { basic: [] }]);
    expect(paths['/both'].get.security).toEqual([{ bearer: ['read'], apiKey: [] }]);
    expect(paths['/open'].get.security).toEqual([{ bearer: [] }, {}]);
    expect(paths['/edit'].get.responses[403].description).toContain('editor or owner');
    const refusals = (path) => [401, 403, 503].filter((status) => status in paths[path].get.responses);
    expect(['/open', '/me', '/export'].map(refusals)).toEqual([[], [401], [401, 403]]);
    expect(components.securitySchemes).toEqual({
      bearer: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' },
      apiKey: { type: 'apiKey', in: 'header', name: 'X-Api-Key' },
      basic: { type: 'http', scheme: 'basic' },
    });
  });

  it('guards only the controllers that opt in', async () => {
    expect([await statusOf('/plain'), await statusOf('/classic/open')]).toEqual([200, 200]);
    const { status, headers } = await app.send('GET /classic');
    expect([status, headers['www-authenticate']]).toEqual([401, 'Bearer']);
    expect((await app.send('GET /classic', { headers: await as() })).json).toMatchObject({ sub: 'u1' });
    expect([
      await statusOf('/classic/admin', as()),
      await statusOf('/classic/admin', as({ roles: ['admin'] })),
    ]).toEqual([403, 200]);
  });

  it("serves passport's own guard, and leaves the name jwt free", async () => {
    expect((await app.send('GET /passport', { headers: await as() })).json).toMatchObject({ sub: 'u1' });
    expect(await statusOf('/passport', bearer('stale'))).toBe(401);
    expect(passport._strategy('jwt')).toBeUndefined();
  });

  it('works as a global guard too, and loads the user once', async () => {
    const loadUser = jest.fn(async ({ id }) => (id === 'u1' ? { name: 'Ada' } : null));
    const global = { controllers: [OtherController], providers: [{ provide: APP_GUARD, useClass: JwtGuard }] };
    const { send } = await start({ loadUser }, global);
    expect([(await send('GET /plain')).status, (await send('GET /open')).status]).toEqual([401, 200]);
    expect((await send('GET /me', { headers: await as() })).json.user).toEqual({ name: 'Ada' });
    expect(loadUser).toHaveBeenCalledTimes(1);
    expect((await send('GET /me', { headers: await as({ sub: 'gone' }) })).status).toBe(401);
  });

  it('reads renamed and nested claims', async () => {
    const claimNames = { subject: 'prn', roles: 'realm_access.roles', scopes: 'https://example.com/scp' };
    const { send } = await start({ claimNames }, { providers: [echo(Edit)] });
    const claims = { prn: 7, realm_access: { roles: ['editor'] }, 'https://example.com/scp': ['a'] };
    expect((await send('GET /me', { headers: await as(claims) })).json.user).toMatchObject({
      id: '7',
      roles: ['editor'],
      scopes: ['a'],
    });
    expect((await send('GET /edit', { headers: await as({ prn: 7, roles: ['editor'] }) })).status).toBe(403);
    expect((await send('GET /me', { headers: await as() })).status).toBe(401);
  });

  it('finds the token where it is told to, and protects a cookie from other sites', async () => {
    const tokenFrom = [
      { header: 'Authorization', scheme: 'Token' },
      { cookie: 'jwt' },
      { query: 't' },
      ExtractJwt.fromHeader('x-jwt'),
    ];
    const [{ send }, token] = [await start({ tokenFrom }), await foreignToken()];
    for (const headers of [{ authorization: `Token ${token}` }, { cookie: `a=1; jwt=${token}` }, { 'x-jwt': token }]) {
      expect((await send('GET /me', { headers })).status).toBe(200);
    }
    expect((await send(`GET /me?t=${token}`)).status).toBe(200);
    expect((await send('GET /me', { headers: bearer(token) })).headers['www-authenticate']).toBe('Token');
    expect(
      (await send('POST /notes', { headers: { cookie: `jwt=${token}`, origin: 'https://other.example' } })).status,
    ).toBe(403);
    expect((await send('GET /docs-json')).json.components.securitySchemes).toMatchObject({
      bearer: { type: 'apiKey', in: 'header', name: 'Authorization' },
      bearerCookie: { type: 'apiKey', in: 'cookie', name: 'jwt' },
      bearerQuery: { type: 'apiKey', in: 'query', name: 't' },
    });
  });

  it('does not take a token in the query for an unknown key', async () => {
    const options = { unknownKeys: 'refuse' };
    const { send } = await startGuarded(adapter, { tokenFrom: { query: 'jwt' } }, { options });
    const route = `GET /me?jwt=${await foreignToken()}`;
    expect([(await send(route)).status, (await send(`${route}&other=1`)).status]).toEqual([200, 400]);
  });

  it('answers 503 while it has no keys, and forgets a token whose key is withdrawn', async () => {
    const [pair, issuer] = [keyPair(), await startIssuer(undefined)];
    const { send } = await start({ keys: [{ jwksUri: issuer.jwksUri, cacheTtl: 20 }] });
    const headers = await as({}, { pair });
    const statuses = [(await send('GET /me', { headers })).status, (await send('GET /open', { headers })).status];
    for (const keys of [[pair.jwk()], []]) {
      issuer.keys = keys;
      skipAhead(31);
      statuses.push((await send('GET /me', { headers })).status);
    }
    issuer.close();
    expect(statuses).toEqual([503, 200, 200, 401]);
  });
});

describe('the boot', () => {
  afterAll(stopApps);

  it('stops for a rule that is faulty or that nothing enforces', async () => {
    @Api.Get('/a')
    @Public()
    @Roles('admin')
    class Torn extends Query<unknown> {}
    @Api.Get('/b')
    @Schemes('apikey')
    class Misspelt extends Query<unknown> {}
    @Controller()
    class Forgetful {
      @Get('c') @Roles('admin') read() {}
    }
    await expect(startGuarded('express', {}, { providers: [Torn, Misspelt].map(echo) })).rejects.toThrow(
      /Torn: it is public, and also has @Roles[^]*Misspelt: no provider is the scheme "apikey"/,
    );
    await expect(startGuarded('express', {}, { controllers: [Forgetful] })).rejects.toThrow(
      /Forgetful.read: .*Add @UseGuards\(JwtGuard\)/,
    );
    expect(() => Roles()).toThrow('needs one or more names');
  });

  it('stops for a rule on a handler, where it would do nothing', async () => {
    @Api.Get('/d')
    class Secret extends Query<unknown> {}
    const handler = echo(Secret);
    Roles('admin')(handler);
    await expect(startGuarded('express', {}, { providers: [handler] })).rejects.toThrow(
      /Handler: @Roles.* do nothing on a handler. Move them to its command/,
    );
  });

  it('needs neither commands nor a bus to guard controllers', async () => {
    @Module({
      imports: [JwtAuthModule.forRoot({ keys: [{ alg: 'HS256', secret }] })],
      controllers: [GuardedController],
    })
    class Classic {}
    const app = await NestFactory.create(Classic, { logger: false, abortOnError: false });
    await app.listen(0, '127.0.0.1');
    const send = senderTo(await app.getUrl());
    const replies = [await send('GET /classic'), await send('GET /classic', { headers: await as() })];
    await app.close();
    expect(replies.map(({ status }) => status)).toEqual([401, 200]);
  });

  it('stops for @Roles with no auth module', async () => {
    await expect(startApp('express', { providers: [echo(Edit)] })).rejects.toThrow(/Edit.*@Roles needs JwtAuthModule/);
  });
});
