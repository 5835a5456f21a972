import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { BullModule } from '@nestjs/bullmq';
import { UseGuards, VersioningType } from '@nestjs/common';
import { ApiProperty } from '@nestjs/swagger';
import { Exclude, Transform, Type } from 'class-transformer';
import { IsDate, IsInt, IsString, Min, ValidateNested } from 'class-validator';
import { Api, createApiDocument, FromClaim, Problem } from 'nest-command-api';
import { Roles } from 'nest-command-api/auth';
import { IdempotencyModule, Idempotent } from 'nest-command-api/idempotency';
import { currentJob, Queued, QueueModule } from 'nest-command-api/queue';
import { openLink } from '../../tools/drill/link.mjs';
import { served } from '../plugin/project.js';
import { ADAPTERS, handlerFor, pathsOf, reveal, startApp, useApp } from '../support/app.js';
import { available, describeWith } from '../support/needs.js';
import { bearerOf, jwtAuth, newGate, outcomeOf, until, useRedisPrefixes } from './support.js';

class Line {
  @Min(1) quantity!: number;
  @IsDate() due!: Date;
}

class Receipt {
  @ApiProperty() @Transform(({ value }) => `${value}!`, { toPlainOnly: true }) note!: string;
}

@Problem({ status: 409, title: 'Sold out' })
class SoldOut extends Error {}

@Api.Post('/shops/{shopId}/orders', { returns: Receipt, throws: [SoldOut] })
@Roles('buyer')
@Queued({ backoff: '100ms' })
@Idempotent()
class Order {
  @IsInt() shopId!: number;
  @FromClaim('sub') buyer!: string;
  @ValidateNested({ each: true }) @Type(() => Line) lines!: Line[];
  @ApiProperty({ type: 'integer', format: 'int64' }) cents: bigint = 0n;
  @IsString() id: string = randomUUID();
}

@Api.Delete('/archive')
@Queued({ statusGuards: [] })
@UseGuards({ canActivate: (context) => context.switchToHttp().getRequest().method === 'DELETE' })
class Wipe {}

@Api.Post('/places/{placeId}')
class Misplaced {}

let seen, work;
beforeEach(() => {
  seen = [];
  work = () => ({ note: 'done', secret: 'hidden' });
});

const providers = [Order, Wipe].map((type) => handlerFor(type, (command) => work(seen.push(command))));
const buyer = (app, name = 'ada') => bearerOf(app, name, { roles: ['buyer'] });
const order = async (app, body: any = { lines: [] }, headers = {}) =>
  app.send('POST /shops/7/orders', { body, headers: { ...(await buyer(app)), ...headers } });
const outcome = async (app, accepted) => outcomeOf(app.send, accepted, await buyer(app));

describeWith('TEST_REDIS_URL', 'queued commands', () => {
  const newPrefix = useRedisPrefixes();
  const connection = { url: available.TEST_REDIS_URL };
  const definition = (options = {}) => ({
    imports: [
      jwtAuth(),
      IdempotencyModule.forRoot(),
      QueueModule.forRoot({ connection, keyPrefix: newPrefix(), ...options }),
    ],
    providers,
  });

  const closers = [];
  afterEach(async () => {
    for (const it of closers.splice(0).reverse()) await it.close();
  });
  const kept = async (opening) => closers[closers.push(await opening) - 1];

  describe.each(ADAPTERS)('on %s', (adapter) => {
    const app = useApp(adapter, definition());

    it('answers 202 with a Location, which shows the filtered result', async () => {
      const accepted = await order(app);
      const { id } = accepted.json;
      expect([accepted.status, accepted.headers.location]).toEqual([202, `/shops/7/orders/jobs/${id}`]);
      const times = { acceptedAt: expect.any(String), finishedAt: expect.any(String) };
      const status = { id, state: 'succeeded', attempts: 1, progress: 100, result: { note: 'done!' }, ...times };
      expect(await outcome(app, accepted)).toEqual(status);
    });

    it('guards and validates before it queues', async () => {
      expect((await order(app, { lines: [] }, await bearerOf(app, 'ada'))).status).toBe(403);
      expect(pathsOf(await order(app, { lines: [{ quantity: 0, due: '2030-01-01' }] }))).toEqual(['lines[0].quantity']);
      await outcome(app, await order(app));
      expect(seen).toHaveLength(1);
    });

    it('shows a job to its sender alone, and only while the guards let them in', async () => {
      const accepted = await order(app);
      const statusOf = async (headers, path = accepted.headers.location) =>
        (await app.send(`GET ${path}`, { headers })).status;
      expect(await statusOf(await buyer(app, 'bo'))).toBe(404);
      expect(await statusOf(await bearerOf(app, 'ada'))).toBe(403);
      expect(await statusOf({})).toBe(401);
      expect(await statusOf(await buyer(app), `/archive/delete-jobs/${accepted.json.id}`)).toBe(404);
      expect(await statusOf(await buyer(app), '/shops/7/orders/jobs/meta')).toBe(404);
      expect((await outcome(app, accepted)).state).toBe('succeeded');
    });

    it('shows progress while the handler runs', async () => {
      const gate = newGate();
      work = () => currentJob().reportProgress(40).then(gate.pass);
      const accepted = await order(app);
      await gate.reached;
      const { json, headers } = await app.send(`GET ${accepted.headers.location}`, { headers: await buyer(app) });
      gate.open();
      expect([json.state, json.progress, headers['retry-after']]).toEqual(['running', 40, '1']);
      expect((await outcome(app, accepted)).state).toBe('succeeded');
    });

    it('retries with a growing pause, and with the same command', async () => {
      const starts = [];
      work = (run) => (starts.push(Date.now()) && run < 3 ? Promise.reject(new Error('Down')) : { note: 'late' });
      expect(await outcome(app, await order(app))).toMatchObject({ state: 'succeeded', attempts: 3 });
      expect(new Set(seen.map(({ id }) => id)).size).toBe(1);
      // 100 and 200 ms, less a quarter of jitter.
      expect(starts[2] - starts[0]).toBeGreaterThanOrEqual(220);
    });

    it('does not retry a 4xx problem', async () => {
      work = () => Promise.reject(new SoldOut('None left.'));
      const problem = { status: 409, title: 'Sold out', detail: 'None left.' };
      expect(await outcome(app, await order(app))).toMatchObject({ state: 'failed', attempts: 1, problem });
    });

    it('tells nothing of an error after the last attempt, and logs it', async () => {
      work = () => Promise.reject(new Error('password=secret'));
      const status = await outcome(app, await order(app));
      expect(status).toMatchObject({ state: 'failed', attempts: 3, problem: { status: 500 } });
      expect(JSON.stringify(status)).not.toContain('secret');
      expect(app.logs.find((line) => line.includes(status.problem.instance))).toContain('password=secret');
    });

    it('gives a repeated key the same job', async () => {
      const send = () => order(app, { lines: [] }, { 'idempotency-key': 'once' });
      const [first, second] = [await send(), await send()];
      await outcome(app, first);
      expect([second.status, second.headers.location, seen.length]).toEqual([202, first.headers.location, 1]);
    });

    it('queues other methods, with guards of their own for the status', async () => {
      work = () => undefined;
      const accepted = await app.send('DELETE /archive', { headers: await buyer(app) });
      const status = await outcome(app, accepted);
      expect([status.state, status.result]).toEqual(['succeeded', undefined]);
    });

    it('filters a result that has no declared class, and fails a stream', async () => {
      class Account {
        balance = 5n;
        @Exclude() hash = 'hidden';
      }
      const wipe = async () => outcome(app, await app.send('DELETE /archive', { headers: await buyer(app) }));
      work = () => new Account();
      expect((await wipe()).result).toEqual({ balance: '5' });
      work = () => Readable.from(['x']);
      expect(await wipe()).toMatchObject({ state: 'failed', attempts: 1 });
    });

    it('documents both routes', () => {
      const { paths, components } = createApiDocument(app.app, { title: 'T' });
      const { responses } = paths['/shops/{shopId}/orders'].post;
      expect([Object.keys(responses['202'].headers), responses['201']]).toEqual([['Location'], undefined]);
      expect(paths['/shops/{shopId}/orders/jobs/{jobId}'].get.security).toEqual([{ bearer: [] }]);
      expect(JSON.stringify(components.schemas.OrderJob.properties.result)).toContain('/Receipt');
    });

    it('keeps the prefix and the version in the Location', async () => {
      const setup = (it) =>
        it.setGlobalPrefix('api').enableVersioning({ type: VersioningType.URI, defaultVersion: '2' });
      const prefixed = await kept(startApp(adapter, { ...definition(), setup }));
      const accepted = await prefixed.send('DELETE /api/v2/archive?x=1', { headers: await buyer(app) });
      expect(accepted.headers.location).toBe(`/api/v2/archive/delete-jobs/${accepted.json.id}`);
      expect((await outcome(prefixed, accepted)).state).toBe('succeeded');
    });

    it('starts without Redis, answers 503 whenever it is down, and never runs what it refused', async () => {
      const link = await kept(openLink(connection.url));
      link.cut();
      const cutOff = await kept(startApp(adapter, definition({ connection: { url: link.url } })));
      for (const breakLink of [link.cut, link.cut, link.silence]) {
        breakLink();
        const refused = await order(cutOff);
        expect([refused.status, refused.headers['retry-after']]).toEqual([503, '1']);
        link.restore();
        const accepted = await until(
          () => order(cutOff),
          ({ status }) => status === 202,
        );
        expect((await outcome(cutOff, accepted)).state).toBe('succeeded');
      }
      expect(seen).toHaveLength(3);
    });
  });

  it('rebuilds dates, nested classes, big integers and claims in another app', async () => {
    const keyPrefix = newPrefix();
    const api = await kept(startApp('express', definition({ keyPrefix, worker: false })));
    const accepted = await order(
      api,
      '{"id":"x","cents":9007199254740993,"lines":[{"quantity":2,"due":"2030-01-02"}]}',
    );
    const { json } = await api.send(`GET ${accepted.headers.location}`, { headers: await buyer(api) });
    expect([json.state, seen]).toEqual(['queued', []]);
    await kept(startApp('fastify', definition({ keyPrefix })));
    await outcome(api, accepted);
    const lines = [{ $: 'Line', quantity: 2, due: 'Date 2030-01-02T00:00:00.000Z' }];
    const cents = 'bigint 9007199254740993';
    expect(reveal(seen)).toEqual([{ $: 'Order', shopId: 7, buyer: 'ada', id: 'x', cents, lines }]);
  });

  it('adds no second job for a retry whose first 202 was never stored', async () => {
    const keyPrefix = newPrefix();
    // Each app keeps its keys in its own memory, so the second knows nothing of the first 202.
    const [one, other] = [
      await kept(startApp('express', definition({ keyPrefix }))),
      await kept(startApp('fastify', definition({ keyPrefix }))),
    ];
    const headers = { 'idempotency-key': 'lost' };
    const [first, retry] = [await order(one, { lines: [] }, headers), await order(other, { lines: [] }, headers)];
    await outcome(other, retry);
    expect([retry.json.id, seen.length]).toEqual([first.json.id, 1]);
  });

  it('finishes the running job at shutdown, and takes no other', async () => {
    const [keyPrefix, gate] = [newPrefix(), newGate()];
    const api = await kept(startApp('express', definition({ keyPrefix, worker: false })));
    const worker = await startApp('fastify', definition({ keyPrefix, worker: { concurrency: 1 } }));
    work = gate.pass;
    const [first, second] = [await order(api), await order(api)];
    await gate.reached;
    const closing = worker.close();
    setTimeout(gate.open, 200, { note: 'in time' });
    await closing;
    const stateOf = async ({ headers }) =>
      (await api.send(`GET ${headers.location}`, { headers: await buyer(api) })).json.state;
    expect([await stateOf(first), await stateOf(second)]).toEqual(['succeeded', 'queued']);
  });

  it('hands a job that outlasts the shutdown to the next worker', async () => {
    const [keyPrefix, gate] = [newPrefix(), newGate()];
    const leaving = await startApp('fastify', definition({ keyPrefix, worker: { lease: 0.5, shutdownTimeout: 0.05 } }));
    work = (run) => (run === 1 ? gate.pass() : { note: `attempt ${currentJob().attempt}` });
    const accepted = await order(leaving);
    await gate.reached;
    await leaving.close();
    const next = await kept(startApp('express', definition({ keyPrefix, worker: { lease: 0.5 } })));
    expect((await outcome(next, accepted)).result).toEqual({ note: 'attempt 2!' });
  });

  it('shuts down while Redis is down, and stops reconnecting', async () => {
    const link = await kept(openLink(connection.url));
    const app = await startApp('express', definition({ connection: { url: link.url } }));
    await outcome(app, await order(app));
    link.cut();
    await app.close();
    // Longer than the pause between two attempts.
    const attemptsSoon = () => sleep(600).then(link.attempts);
    expect(await attemptsSoon()).toBe(await attemptsSoon());
  });

  it('filters by the result type that the plugin infers, and wraps the body alone', async () => {
    const source = `
      import { Queued } from 'nest-command-api/queue';
      @Api.Post('/rooms', { bodyKey: 'room', resultKey: 'room' }) @Queued()
      export class AddRoom extends Command<{ floor: number }> { floor!: number }`;
    const { providers } = served({ 'main.ts': source }, { AddRoom: ({ floor }) => ({ floor, doorCode: '1234' }) });
    const imports = [QueueModule.forRoot({ connection, keyPrefix: newPrefix() })];
    const { send } = await kept(startApp('express', { imports, providers }));
    const accepted = await send('POST /rooms', { body: { room: { floor: 2 } } });
    expect([accepted.json.state, (await outcomeOf(send, accepted)).result]).toEqual(['queued', { floor: 2 }]);
  });

  it('takes the connection of BullModule.forRoot', async () => {
    const shared = BullModule.forRoot({ connection, prefix: newPrefix() });
    const imports = [jwtAuth(), IdempotencyModule.forRoot(), shared, QueueModule.forRoot()];
    const app = await kept(startApp('express', { imports, providers }));
    expect((await outcome(app, await order(app))).state).toBe('succeeded');
  });

  it('stops the boot for a queued GET', async () => {
    @Api.Get('/look')
    @Queued()
    class Look {}
    const boot = startApp('express', { ...definition(), providers: [handlerFor(Look)] });
    await expect(boot).rejects.toThrow(/Look.*a GET cannot be queued/);
  });

  it.each([
    ['a mistake in a command', handlerFor(Misplaced)],
    ['a provider', { provide: 'Database', useFactory: () => sleep(100).then(() => Promise.reject(new Error('down'))) }],
    ['a hook', { provide: 'Cache', useValue: { onModuleInit: () => Promise.reject(new Error('down')) } }],
  ])('leaves no connection open when %s fails the boot', async (_, provider) => {
    const link = await kept(openLink(connection.url));
    const failing = { ...definition({ connection: { url: link.url } }), providers: [...providers, provider] };
    await expect(startApp('express', failing)).rejects.toThrow(/Misplaced|down/);
    await sleep(100);
    expect(link.attempts()).toBe(0);
  });
});

it('stops the boot for @Queued without its module', () =>
  expect(startApp('express', { providers: [handlerFor(Wipe)] })).rejects.toThrow(/Wipe.*@Queued needs QueueModule/));

it('stops the boot for a connection without an address', () =>
  expect(startApp('express', { imports: [QueueModule.forRoot({ connection: { url: undefined } })] })).rejects.toThrow(
    'QueueModule needs a connection',
  ));
