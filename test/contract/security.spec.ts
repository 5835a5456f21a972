import { setTimeout } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import { Command } from '@nestjs/cqrs';
import { AuthScheme, JwtAuthModule, Public, Roles, TokenService } from 'nest-command-api/auth';
import { ContractModule, Implements } from 'nest-command-api/contract';
import { ADAPTERS, handlerFor, startApp, useApp } from '../support/app.js';
import { echoing } from './echo.js';
import { documentOf, responses } from './files.js';

const KEY = { type: 'apiKey', in: 'query', name: 'key' } as const;
const SECURITY = {
  none: [],
  optional: [{}, { jwt: [] }],
  token: [{ jwt: [] }],
  scoped: [{ oauth: ['read', 'write'] }],
  key: [{ key: [] }],
  either: [{ key: [] }, { jwt: [] }],
  both: [{ key: [], jwt: [] }],
};
const document = documentOf(
  Object.fromEntries(
    Object.entries(SECURITY).map(([name, security]) => [`/${name}`, { get: { security, responses } }]),
  ),
  {
    components: {
      securitySchemes: {
        key: KEY,
        jwt: { type: 'http', scheme: 'bearer' },
        oauth: { type: 'openIdConnect', openIdConnectUrl: 'https://id.example.com' },
      },
    },
  },
);

@Injectable()
class KeyScheme extends AuthScheme {
  readonly name = 'key';
  readonly securityScheme = KEY;
  constructor(@Inject('KEY') private readonly key: string) {
    super();
  }
  authenticate({ url }) {
    return url.endsWith(`key=${this.key}`) ? { sub: 'robot' } : undefined;
  }
}

@Injectable()
class Vault {
  constructor(@Inject('SECRET') readonly secret: string) {}
}

const providers = [
  KeyScheme,
  Vault,
  { provide: 'SECRET', useFactory: () => setTimeout(20, 'good') },
  { provide: 'KEY', useFactory: (vault) => vault.secret, inject: [Vault] },
];
const auth = () => JwtAuthModule.forRoot({ keys: [{ alg: 'HS256', secret: 'k3Jx9qLm2VzR7tYw4BnC8dFg5HsA6pEu' }] });

/** The status of each operation, in the order of SECURITY. */
async function statuses({ app, send }, { claims = undefined, query = '' } = {}) {
  const headers = claims
    ? { authorization: `Bearer ${await app.get(TokenService).issue({ sub: 'u', ...claims })}` }
    : {};
  const replies = await Promise.all(Object.keys(SECURITY).map((name) => send(`GET /${name}${query}`, { headers })));
  return replies.map(({ status }) => status);
}

describe.each(ADAPTERS)("a document's security on %s", (adapter) => {
  const bare = useApp(adapter, echoing(document));
  const tokens = useApp(adapter, echoing(document, {}, { imports: [auth()] }));
  const keys = useApp(adapter, echoing(document, {}, { providers, options: { unknownKeys: 'refuse' } }));
  const all = useApp(
    adapter,
    echoing(document, { scopesAsRoles: { write: ['editor', 'admin'] } }, { imports: [auth()], providers }),
  );

  it('closes what nothing can check, and says so at boot', async () => {
    expect(await statuses(bare, { query: '?key=good' })).toEqual([200, 200, 401, 401, 401, 401, 401]);
    expect(bare.logs.join('\n')).toMatch(/"jwt", so these answer 401: GET \/token, .*Import JwtAuthModule/);
    expect(tokens.logs.join('\n')).toMatch(/"key", so these answer 401: GET \/key, GET \/both\. Add a provider/);
  });

  it('checks bearer and OAuth schemes with the token, scopes included', async () => {
    expect(await statuses(tokens)).toEqual([200, 200, 401, 401, 401, 401, 401]);
    expect(await statuses(tokens, { claims: { scope: 'read' } })).toEqual([200, 200, 200, 403, 401, 200, 401]);
    expect(await statuses(tokens, { claims: { scope: 'read write' } })).toEqual([200, 200, 200, 200, 401, 200, 401]);
  });

  it("lets the app's provider check another scheme, with no JwtAuthModule", async () => {
    expect((await statuses(keys, { query: '?key=good' })).slice(2)).toEqual([401, 401, 200, 200, 401]);
    expect((await statuses(keys, { query: '?key=bad' })).slice(2)).toEqual([401, 401, 401, 401, 401]);
  });

  it('needs all schemes of one requirement, and maps scopes to roles', async () => {
    const claims = { scope: 'read', roles: ['admin'] };
    expect(await statuses(all, { claims, query: '?key=good' })).toEqual(Array(7).fill(200));
    expect(await statuses(all, { claims: { scope: 'read write' } })).toEqual([200, 200, 200, 403, 401, 200, 401]);
    expect(all.logs.filter((line) => line.startsWith('warn'))).toEqual([]);
  });
});

describe('a decorator on the class', () => {
  const start = (decorator) => {
    @decorator
    @Implements('GET /token')
    class GetToken extends Command<unknown> {}
    return startApp('express', {
      imports: [auth(), ContractModule.forRoot({ document })],
      providers: [handlerFor(GetToken)],
    });
  };

  it('can ask for more than the document', async () => {
    const running = await start(Roles('admin'));
    const seen = [await statuses(running, { claims: {} }), await statuses(running, { claims: { roles: ['admin'] } })];
    await running.close();
    expect(seen.map((it) => it[2])).toEqual([403, 200]);
  });

  it('cannot ask for less', async () => {
    await expect(start(Public())).rejects.toThrow(/GetToken: its document says who may call it/);
  });
});
