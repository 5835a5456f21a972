import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { HttpException, StreamableFile, UseInterceptors } from '@nestjs/common';
import { ApiProperty } from '@nestjs/swagger';
import { IsInt, IsOptional, IsString } from 'class-validator';
import { Api, createApiDocument, FromFile, Reply, Upload } from 'nest-command-api';
import { IdempotencyModule, Idempotent } from 'nest-command-api/idempotency';
import { RedisIdempotencyStore } from 'nest-command-api/redis';
import { SqlIdempotencyStore } from 'nest-command-api/sql';
import { timeout } from 'rxjs';
import { openLink } from '../../tools/drill/link.mjs';
import { describeSharedStores } from '../auth/stores.js';
import { ADAPTERS, handlerFor, startApp, useApp } from '../support/app.js';
import { bearerOf, jwtAuth, newGate, until } from './support.js';

@Api.Post('/accounts/{account}/payments')
@Idempotent()
class Pay {
  @IsString() account!: string;
  @IsInt() amount!: number;
  @IsOptional() @ApiProperty({ type: 'integer', format: 'int64' }) reference?: bigint;
  @IsString() id: string = randomUUID();
}

@Api.Post('/refunds')
@Idempotent({ required: true, ttl: '200ms' })
class Refund {}

@Api.Post('/impatient')
@Idempotent()
@UseInterceptors({ intercept: (_context, next) => next.handle().pipe(timeout(20)) })
class Impatient {}

@Api.Post('/files')
@Idempotent()
class Attach {
  @FromFile() file!: Upload;
}

let runs, work;
beforeEach(() => {
  runs = 0;
  work = () => ({ run: runs });
});

const definition = (options?, rest = {}) => ({
  imports: [jwtAuth(), IdempotencyModule.forRoot(options)],
  providers: [Pay, Refund, Impatient, Attach].map((type) => handlerFor(type, () => work(++runs))),
  ...rest,
});

/** Sends under one new key. */
function keyed(app, key: string = randomUUID()) {
  return async ({ path = '/accounts/a/payments', body = { amount: 1 }, caller = 'ada', via = app }: any = {}) =>
    via.send(`POST ${path}`, { body, headers: { ...(await bearerOf(via, caller)), 'idempotency-key': key } });
}
const brief = ({ status, json, headers }) => [status, json?.title ?? json, headers['idempotent-replayed']];

describe.each(ADAPTERS)('idempotency on %s', (adapter) => {
  const app = useApp(adapter, definition({ maxReplySize: 1000 }));

  it('replays status, headers and body, marks the replay, and keeps no cookie', async () => {
    work = () => new Reply({ text: 'é😀' }, { location: '/p/1', headers: { 'set-cookie': 'a=b' } });
    const pay = keyed(app);
    const [first, second] = [await pay(), await pay()];
    expect(brief(first)).toEqual([201, { text: 'é😀' }, undefined]);
    expect(brief(second)).toEqual([201, { text: 'é😀' }, 'true']);
    expect([second.headers.location, second.headers['set-cookie'], runs]).toEqual(['/p/1', undefined, 1]);
  });

  it('replays a reply without a body', async () => {
    work = () => undefined;
    const pay = keyed(app);
    await pay();
    expect(brief(await pay())).toEqual([204, undefined, 'true']);
  });

  it('scopes a key to the caller and to the operation', async () => {
    const pay = keyed(app);
    const replies = [await pay(), await pay({ caller: 'bo' }), await pay({ path: '/refunds' })];
    expect(replies.map(({ json }) => json.run)).toEqual([1, 2, 3]);
  });

  it('replays to nobody whom the guards refuse', async () => {
    await keyed(app, 'known')();
    const request = { body: { amount: 1 }, headers: { 'idempotency-key': 'known' } };
    expect((await app.send('POST /accounts/a/payments', request)).status).toBe(401);
  });

  it('answers 422 to another body, path or long integer, but not to another layout', async () => {
    const pay = keyed(app);
    await pay({ body: '{"amount":1,"reference":9007199254740993}' });
    const reused = [422, 'Idempotency key reused', undefined];
    expect(brief(await pay({ body: '{"amount":2,"reference":9007199254740993}' }))).toEqual(reused);
    expect(brief(await pay({ body: '{"amount":1,"reference":9007199254740992}' }))).toEqual(reused);
    const reordered = '{ "reference": 9007199254740993,\r\n "amount": 1 }';
    expect(brief(await pay({ body: reordered, path: '/accounts/b/payments' }))).toEqual(reused);
    expect(brief(await pay({ body: reordered }))).toEqual([201, { run: 1 }, 'true']);
  });

  it('answers 409 while the first request runs', async () => {
    const [pay, gate] = [keyed(app), newGate()];
    work = gate.pass;
    const first = pay();
    await gate.reached;
    const second = await pay();
    gate.open({ done: true });
    expect([second.status, second.headers['retry-after'], (await first).status, runs]).toEqual([409, '1', 201, 1]);
  });

  it('needs a key only where it is required', async () => {
    const request = { body: { amount: 1 }, headers: await bearerOf(app, 'ada') };
    expect(brief(await app.send('POST /refunds', request))).toEqual([400, 'Idempotency key missing', undefined]);
    await app.send('POST /accounts/a/payments', request);
    expect((await app.send('POST /accounts/a/payments', request)).json).toEqual({ run: 2 });
  });

  it('reads a quoted key as the same key bare', async () => {
    await keyed(app, '"k-1"')();
    expect(brief(await keyed(app, 'k-1')())).toEqual([201, { run: 1 }, 'true']);
  });

  it.each(['', '""', '"open', 'a, b', 'é', 'k'.repeat(256)])('refuses the key %j', async (key) => {
    expect([...brief(await keyed(app, key)()), runs]).toEqual([400, 'Idempotency key not valid', undefined, 0]);
  });

  it('frees the key of a request that was not valid', async () => {
    const pay = keyed(app);
    expect([(await pay({ body: { amount: 'x' } })).status, (await pay()).status]).toEqual([400, 201]);
  });

  it('does not replay to a body that cannot be read', async () => {
    const refund = keyed(app);
    await refund({ path: '/impatient', body: {} });
    expect((await refund({ path: '/impatient', body: '{"a":' })).status).toBe(422);
  });

  it.each([
    [402, 1],
    [429, 2],
    [500, 2],
  ])('has run a handler that throws %i, once repeated, %i times', async (status, expected) => {
    work = () => Promise.reject(new HttpException('No', status));
    const pay = keyed(app);
    expect([(await pay()).status, (await pay()).status, runs]).toEqual([status, status, expected]);
  });

  it.each([
    ['too large', () => ({ text: 'x'.repeat(1000) })],
    ['a stream', () => new StreamableFile(Readable.from(['x']))],
  ])('answers 410, and runs nothing, where the reply was %s', async (_, result) => {
    work = result;
    const pay = keyed(app);
    expect([(await pay()).status, (await pay()).status, runs]).toEqual([201, 410, 1]);
  });

  it('keeps the key of a handler that an interceptor has given up on', async () => {
    const [send, gate] = [keyed(app), newGate()];
    const call = async () => (await send({ path: '/impatient' })).status;
    work = gate.pass;
    expect([await call(), await call()]).toEqual([500, 409]);
    gate.open();
    expect([await until(call, (status) => status !== 409), runs]).toEqual([410, 1]);
  });

  it('tells uploads apart by their content, whatever the boundary', async () => {
    const headers = { ...(await bearerOf(app, 'ada')), 'idempotency-key': randomUUID() };
    const upload = async (content) => {
      const body = new FormData();
      body.set('file', new Blob([content]), 'a.txt');
      return (await fetch(`${app.url}/files`, { method: 'POST', headers, body })).status;
    };
    expect([await upload('one'), await upload('one'), await upload('two'), runs]).toEqual([201, 201, 422, 1]);
  });

  it('forgets a key after its ttl', async () => {
    const refund = keyed(app);
    await refund({ path: '/refunds' });
    await sleep(250);
    expect(brief(await refund({ path: '/refunds' }))).toEqual([201, { run: 2 }, undefined]);
  });

  it('documents the header and the problems', () => {
    const { parameters, responses } = createApiDocument(app.app, { title: 'T' }).paths['/refunds'].post;
    expect(parameters).toEqual([expect.objectContaining({ name: 'Idempotency-Key', in: 'header', required: true })]);
    expect(Object.keys(responses)).toEqual(expect.arrayContaining(['400', '409', '422', '503']));
  });

  it('frees a key after a failure with problem details off', async () => {
    const plain = await startApp(adapter, definition({}, { options: { problems: { enabled: false } } }));
    work = (run) => (run === 1 ? Promise.reject(new Error('Down')) : { run });
    const pay = keyed(plain);
    const statuses = [(await pay()).status, (await pay()).status, (await pay()).status];
    await plain.close();
    expect([statuses, runs]).toEqual([[500, 201, 201], 2]);
  });
});

describeSharedStores('idempotency across two instances', ({ kind, place }) => {
  const storeAt = (where) => new (kind === 'redis' ? RedisIdempotencyStore : SqlIdempotencyStore)(where);
  let one, other, link;
  beforeAll(async () => {
    const where = place();
    link = kind === 'sqlite' ? undefined : await openLink(where.url);
    one = await startApp('express', definition({ store: storeAt({ ...where, url: (link ?? where).url }), lease: 1 }));
    other = await startApp('fastify', definition({ store: storeAt(where), lease: 1 }));
  });
  afterAll(async () => {
    await Promise.all([one.close(), other.close()]);
    link?.close();
  });
  const recovered = (send) => until(send, ({ status }) => ![409, 503].includes(status));

  it('runs one of many simultaneous duplicates', async () => {
    const pay = keyed(one);
    const replies = await Promise.all(Array.from({ length: 20 }, (_, at) => pay({ via: at % 2 ? one : other })));
    expect(replies.filter(({ status, json }) => status !== 409 && json.run !== 1)).toEqual([]);
    expect(runs).toBe(1);
  });

  it('keeps the claim of a command that runs longer than the lease', async () => {
    const [pay, gate] = [keyed(one), newGate()];
    work = gate.pass;
    const first = pay();
    await gate.reached;
    await sleep(1300);
    work = () => ({});
    expect((await pay({ via: other })).status).toBe(409);
    gate.open();
    await first;
  });

  if (kind === 'sqlite') return;

  it('runs nothing while the store is down, and recovers', async () => {
    const pay = keyed(one);
    link.cut();
    expect([(await pay()).status, runs]).toEqual([503, 0]);
    link.restore();
    expect(brief(await recovered(pay))).toEqual([201, { run: 1 }, undefined]);
  });

  it('shows no success that is not stored, and stores it once the store is back', async () => {
    const pay = keyed(one);
    work = () => link.cut() ?? { run: runs };
    expect((await pay()).status).toBe(503);
    link.restore();
    expect([...brief(await recovered(pay)), runs]).toEqual([201, { run: 1 }, 'true', 1]);
  });

  it('lets the claim of a lost instance run out, and gives all callers one reply', async () => {
    const [pay, gate] = [keyed(one), newGate()];
    work = (run) => (run === 1 ? gate.pass() : { run });
    const first = pay();
    await gate.reached;
    link.cut();
    expect(brief(await recovered(() => pay({ via: other })))).toEqual([201, { run: 2 }, undefined]);
    link.restore();
    await recovered(() => pay());
    gate.open({ run: 1 });
    expect(brief(await first)).toEqual([201, { run: 2 }, 'true']);
  });
});

describe('a mistake with idempotency', () => {
  @Api.Get('/look')
  @Idempotent()
  class Look {}

  it.each([
    [{ providers: [handlerFor(Pay)] }, /Pay.*@Idempotent needs IdempotencyModule/],
    [{ ...definition(), providers: [handlerFor(Look)] }, /Look.*a GET is safe to repeat/],
    [definition({ tll: '1h' }), /"tll" is no option/],
    [definition({ lease: 0 }), /lease: it must be longer than zero/],
  ])('stops the boot (%#)', (app, message) => expect(startApp('express', app)).rejects.toThrow(message));
});
