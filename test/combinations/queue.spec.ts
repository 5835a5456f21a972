import { Inject, Injectable, Scope, StreamableFile, UseGuards } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import { ApiProduces, ApiProperty } from '@nestjs/swagger';
import { Allow, IsString } from 'class-validator';
import { Api, assertVersion, FromCookie, FromFile, FromIfMatch, FromUser, mapOf, Page, pageOf } from 'nest-command-api';
import { Reply, unionOf, Upload, ValueObject } from 'nest-command-api';
import { JwtAuthModule } from 'nest-command-api/auth';
import { Queued, QueueModule } from 'nest-command-api/queue';
import { validDocumentOf } from '../input/described.js';
import { bearerOf, outcomeOf, useRedisPrefixes } from '../scale/support.js';
import { ADAPTERS, handlerFor, startApp, useApp } from '../support/app.js';
import { available, describeWith } from '../support/needs.js';
import { ListFormat } from './support.js';

class Row {
  @ApiProperty() name!: string;
}
const row = { name: 'a', secret: 'hidden' };

/** A queued command with no fields, and its handler. */
function queued(path, options, result = undefined, ...decorators) {
  const type = Object.defineProperty(class {}, 'name', { value: `Run${path.slice(1)}` });
  for (const decorate of [Api.Post(path, options), Queued(), ...decorators]) decorate(type);
  return handlerFor(type, () => result);
}

const page = new Page([row], 1, { page: 1, itemsPerPage: 5 });
const RESULTS: [string, object, unknown, unknown][] = [
  ['/list', { returns: [Row], produces: ['application/json', 'text/csv'] }, [row], [{ name: 'a' }]],
  ['/dialect', { returns: Row, produces: 'application/vnd.row+json' }, row, { name: 'a' }],
  ['/union', { returns: unionOf(Row, Number) }, row, { name: 'a' }],
  ['/map', { returns: mapOf(Row) }, { k: row }, { k: { name: 'a' } }],
  ['/page', { returns: pageOf(Row) }, page, { ...page, items: [{ name: 'a' }] }],
  ['/tagged', { returns: Row, etag: 'name' }, row, { name: 'a' }],
  [
    '/reply',
    { returns: Row, statuses: [200, 201] },
    new Reply(row, { status: 201, cookies: [{ name: 'c', value: 'v' }] }),
    { name: 'a' },
  ],
];

@ValueObject({ type: 'string', parse: (code: string) => new Euro(code), serialize: (it: Currency) => it.code })
class Currency {
  constructor(readonly code: string) {}
}
class Euro extends Currency {}

@Api.Put('/price')
@Queued()
class SetPrice {
  @Allow() currency!: Currency;
  @FromIfMatch() version!: number;
  @FromCookie('shop') shop!: string;
}

/** An entity as a mapper gives it: state behind accessors, and relations that lead back to it. */
class Member {
  readonly #id: string;
  readonly team = { name: 'red', members: [this] };
  readonly level = { toJSON: () => 'gold' };
  constructor(id: string) {
    this.#id = id;
  }
  get id() {
    return this.#id;
  }
  get orders() {
    throw new Error('Not loaded.');
  }
}

@Api.Post('/greetings')
@Queued()
class Greet {
  @FromUser() user!: object;
}

@Injectable({ scope: Scope.REQUEST })
class ShopGuard {
  constructor(@Inject(REQUEST) private readonly request) {}
  canActivate() {
    return this.request.headers['x-shop'] === 'open';
  }
}

@Api.Post('/guarded')
@UseGuards(ShopGuard)
@Queued()
class Guarded {}

@Api.Post('/fenced')
@Queued()
class Fenced {}

const fence = (request, response, next) =>
  request.headers['x-shop'] === 'open' ? next() : response.writeHead(403).end();

@Api.Post('/twice')
@Api.Put('/twice')
@Queued()
class Twice {
  @IsString() name!: string;
}

describeWith('TEST_REDIS_URL', 'a queued command', () => {
  const newPrefix = useRedisPrefixes();
  const queue = () => QueueModule.forRoot({ connection: { url: available.TEST_REDIS_URL }, keyPrefix: newPrefix() });
  const setPrice = handlerFor(SetPrice, ({ currency, version, shop }) => {
    assertVersion(7, version);
    return { isEuro: currency instanceof Euro, shop };
  });
  const price = (version) => ({ body: { currency: 'EUR' }, headers: { 'if-match': version, cookie: 'shop=s' } });

  describe.each(ADAPTERS)('on %s', (adapter) => {
    const app = useApp(adapter, {
      imports: [queue()],
      providers: [
        ...RESULTS.map(([path, options, result]) => queued(path, options, result)),
        ...[Guarded, Fenced].map((type) => handlerFor(type, () => 'done')),
        queued('/export', { returns: [Row] }, [row], ApiProduces('text/csv', 'application/json')),
        setPrice,
      ],
      configure: (consumer) => consumer.apply(fence).forRoutes(Fenced),
    });

    it.each(RESULTS)('shows the filtered result of %s', async (path, _options, _result, shown) => {
      expect((await outcomeOf(app.send, await app.send(`POST ${path}`))).result).toEqual(shown);
    });

    it('is accepted in JSON, whatever its result could be written as', async () => {
      expect((await app.send('POST /export')).json.state).toBe('queued');
    });

    it('has a valid document', async () => {
      expect(Object.keys((await validDocumentOf(app)).paths)).toContain('/page/jobs/{jobId}');
    });

    it("carries a value object's subclass, a cookie and If-Match", async () => {
      const outcomeWith = async (version) => outcomeOf(app.send, await app.send('PUT /price', price(version)));
      expect((await outcomeWith('"7"')).result).toEqual({ isEuro: true, shop: 's' });
      expect((await outcomeWith('"6"')).problem.status).toBe(412);
      expect((await app.send('PUT /price', price(undefined))).status).toBe(428);
    });

    it.each([
      ['a request-scoped guard', '/guarded'],
      ['middleware that names the command', '/fenced'],
    ])('has its status behind %s', async (_, path) => {
      const headers = { 'x-shop': 'open' };
      const accepted = await app.send(`POST ${path}`, { headers });
      expect((await outcomeOf(app.send, accepted, headers)).result).toBe('done');
      expect((await app.send(`GET ${accepted.headers.location}`)).status).toBe(403);
      expect((await app.send(`POST ${path}`)).status).toBe(403);
    });
  });

  describe('with a loaded user', () => {
    const keys = [{ alg: 'HS256' as const, secret: 'x'.repeat(32) }];
    const app = useApp('express', {
      imports: [queue(), JwtAuthModule.forRoot({ keys, loadUser: ({ id }) => new Member(id) })],
      providers: [handlerFor(Greet, ({ user }) => user)],
    });

    it('carries what its getters give, and no relation that leads back', async () => {
      const headers = await bearerOf(app, 'ada');
      const { result } = await outcomeOf(app.send, await app.send('POST /greetings', { headers }), headers);
      expect(result).toEqual({ id: 'ada', level: 'gold', team: { name: 'red', members: [null] } });
    });
  });

  describe.each<[string, any, unknown]>([
    [
      'problems off',
      { options: { problems: { enabled: false } }, providers: [setPrice] },
      expect.objectContaining({ status: 412 }),
    ],
    ['a format of problems', { providers: [setPrice, ListFormat] }, [{ code: 412, title: 'Precondition Failed' }]],
  ])('with %s', (_, definition, problem) => {
    const app = useApp('express', { imports: [queue()], ...definition });

    it('shows why it failed', async () => {
      expect(await outcomeOf(app.send, await app.send('PUT /price', price('"6"')))).toMatchObject({
        attempts: 1,
        problem,
      });
    });
  });

  describe('with two routes', () => {
    const app = useApp('express', { imports: [queue()], providers: [handlerFor(Twice, ({ name }) => name)] });

    it.each(['POST', 'PUT'])('runs from its %s', async (method) => {
      const accepted = await app.send(`${method} /twice`, { body: { name: method } });
      expect((await outcomeOf(app.send, accepted)).result).toBe(method);
    });
  });

  class Pdf extends StreamableFile {}
  const withFile = (type) => {
    Reflect.defineMetadata('design:type', Upload, type.prototype, 'file');
    FromFile()(type.prototype, 'file');
  };

  it.each<[string, any, string]>([
    ['an upload', queued('/upload', {}, undefined, withFile), 'cannot be queued'],
    ['a file', queued('/file', { returns: Pdf }), 'a job cannot hold a file'],
    ['events', queued('/events', { returns: [Row], produces: 'text/event-stream' }), 'shown as JSON'],
    ['@ApiProduces', queued('/csv', { returns: [Row] }, [], ApiProduces('text/csv')), 'shown as JSON'],
  ])('stops the boot for %s', (_, handler, reason) =>
    expect(startApp('express', { imports: [queue()], providers: [handler] }).then((it) => it.close())).rejects.toThrow(
      reason,
    ),
  );
});
