import { ConflictException, Controller, Get, UseInterceptors } from '@nestjs/common';
import { Query } from '@nestjs/cqrs';
import { ApiExcludeEndpoint, ApiOkResponse, ApiProperty } from '@nestjs/swagger';
import { IsString } from 'class-validator';
import { Api, createApiDocument } from 'nest-command-api';
import { checkReplies, createTestClient, ReplyMismatchError, type TestClient } from 'nest-command-api/testing';
import { map } from 'rxjs';
import { ADAPTERS, handlerFor, useApp } from '../support/app.js';

class Room {
  @ApiProperty() floor: number;
  @ApiProperty({ enum: ['sea', 'yard'] }) view: string;
  @ApiProperty({ writeOnly: true }) doorCode: string;
}

const REPLIES = {
  good: { floor: 1, view: 'sea' },
  mistyped: { floor: 'a private text', view: 'moon' },
  short: { view: 'sea' },
  leaky: { floor: 1, view: 'sea', doorCode: '1234' },
};

// What an interceptor returns is sent as it is, so the result filter cannot mend it.
const swap = {
  intercept: (context, next) => next.handle().pipe(map(() => REPLIES[context.getArgByIndex(0).params.name])),
};

@Api.Get('/rooms/{name}', { returns: Room })
@UseInterceptors(swap)
class GetRoom extends Query<Room> {
  @IsString() name: string;
}

@Controller('rooms')
class RoomsController {
  @Get('count') @ApiOkResponse({ type: Number }) count() {
    return { count: 1 };
  }
  @Get('free') free() {
    return { any: 'thing' };
  }
}

@Controller('hidden')
class HiddenController {
  @Get() @ApiExcludeEndpoint() get() {
    return {};
  }
}

const definition = {
  controllers: [RoomsController, HiddenController],
  providers: [
    handlerFor(GetRoom, ({ name }) => {
      if (name === 'busy') throw new ConflictException();
      return REPLIES.good;
    }),
  ],
};

describe.each(ADAPTERS)('the reply check on %s', (adapter) => {
  let report: (mismatch: ReplyMismatchError) => void = () => undefined;
  const running = useApp(adapter, {
    ...definition,
    setup: (app) => checkReplies(app, { onMismatch: (it) => report(it) }),
  });
  let api: TestClient;
  beforeAll(async () => void (api = await createTestClient(running.app)));
  const faultsOf = (pending) =>
    pending.then(
      () => [],
      ({ faults }) => faults,
    );

  it.each([
    ['good', []],
    ['mistyped', ['body/floor must be number', 'body/view must be equal to one of the allowed values ["sea","yard"]']],
    ['short', ["body must have required property 'floor'"]],
    ['leaky', ['body/doorCode must not be sent']],
    ['busy', [expect.stringMatching(/^the status 409 is not among 200, .*"throws"/)]],
  ])('judges the %s reply', async (name, faults) => {
    expect(await faultsOf(api.send(GetRoom, { name }))).toEqual(faults);
  });

  it('checks a controller, whose fixed segment beats a placeholder', async () => {
    expect(await faultsOf(api.request('GET /rooms/count?x=1'))).toEqual(['body must be number']);
    expect(await faultsOf(api.request('GET /rooms/free'))).toEqual([]);
  });

  it('expects no body in answer to HEAD', async () => {
    expect((await api.request('HEAD /rooms/good')).status).toBe(200);
  });

  it('fails on a route that the document lacks, unless told not to check', async () => {
    await expect(api.request('GET /hidden')).rejects.toThrow(ReplyMismatchError);
    expect((await api.request('GET /hidden', { check: false })).status).toBe(200);
  });

  it('holds replies to a document that it is given', async () => {
    const document = createApiDocument(running.app);
    document.paths['/rooms/{name}'].get.responses[200] = {
      description: 'OK',
      headers: { 'X-Rate': { required: true } },
      content: { 'text/csv': {} },
    };
    const strict = await createTestClient(running.app, { document });
    expect(await faultsOf(strict.send(GetRoom, { name: 'good' }))).toEqual([
      'the header X-Rate is missing',
      'the media type "application/json" is not among text/csv. If it is meant, list it under "produces".',
    ]);
    await expect(createTestClient(running.app, { document: { ...document, openapi: '3.0.3' } })).rejects.toThrow('3.1');
  });

  it('reports a mismatch in a running app, with no value in it, and leaves the reply alone', async () => {
    const reported = new Promise<ReplyMismatchError>((resolve) => (report = resolve));
    await running.send('GET /rooms/good');
    expect((await running.send('GET /rooms/mistyped')).json).toEqual(REPLIES.mistyped);
    const mismatch = await reported;
    expect(mismatch).toMatchObject({ operation: 'GET /rooms/{name}', status: 200 });
    expect(mismatch.faults[0]).toBe('body/floor must be number');
    expect(mismatch.message).not.toContain('private');
  });
});

describe('the reply check with no options', () => {
  const running = useApp('express', { ...definition, setup: checkReplies });

  it('logs a mismatch as an error', async () => {
    await running.send('GET /rooms/short');
    expect(running.logs.join('\n')).toContain('error The 200 reply of GET /rooms/{name} does not match the document');
  });
});
