import { Inject, Scope, StreamableFile } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import { CommandHandler } from '@nestjs/cqrs';
import { ApiProperty } from '@nestjs/swagger';
import { IsString } from 'class-validator';
import { Api, assertVersion, FromBody, FromCookie, FromFile, FromIfMatch, Reply, Upload } from 'nest-command-api';
import { IdempotencyModule, Idempotent } from 'nest-command-api/idempotency';
import { file, form, MULTIPART, text } from '../input/multipart.js';
import { ADAPTERS, handlerFor, useApp } from '../support/app.js';
import { ListFormat } from './support.js';

class Row {
  @ApiProperty() run!: number;
}

@Api.Put('/raw')
@Idempotent()
class PutRaw {
  @FromFile({ raw: true }) content!: Upload;
}

@Api.Post('/form', { returns: StreamableFile })
@Idempotent()
class Convert {
  @FromFile() content!: Buffer;
  @IsString() title!: string;
}

@Api.Put('/text', { consumes: ['text/plain'] })
@Idempotent()
class PutText {
  @FromBody({ whole: true }) @IsString() text!: string;
}

@Api.Post('/events', { returns: [Row], produces: 'text/event-stream' })
@Idempotent()
class Watch {}

@Api.Post('/away', { status: 303 })
@Idempotent()
class GoAway {}

@Api.Put('/row', { returns: Row, etag: 'run', produces: ['application/json', 'text/csv'] })
@Idempotent()
class SaveRow {
  @FromIfMatch() version?: number;
  @FromCookie('shop') shop!: string;
}

let runs = 0;
beforeEach(() => void (runs = 0));

@CommandHandler(SaveRow, { scope: Scope.REQUEST })
class SaveRowHandler {
  constructor(@Inject(REQUEST) readonly request) {}

  async execute({ version }: SaveRow) {
    assertVersion(runs, version);
    return { run: ++runs };
  }
}

const providers = [
  ...[PutRaw, PutText].map((type) => handlerFor(type, () => ({ run: ++runs }))),
  handlerFor(Convert, ({ content }) => (runs++, content)),
  handlerFor(Watch, async function* () {
    yield { run: ++runs };
  }),
  handlerFor(GoAway, () => Reply.redirect(`/runs/${++runs}`)),
  SaveRowHandler,
];

/** Sends requests in turn, all with one new key. */
async function inTurn({ send }, line, ...requests) {
  const key = crypto.randomUUID();
  const replies = [];
  for (const { body, headers } of requests)
    replies.push(await send(line, { body, headers: { ...headers, 'idempotency-key': key } }));
  return replies;
}
const statusesOf = (replies) => replies.map(({ status }) => status);
const saving = (version, more = {}) => ({ headers: { 'if-match': `"${version}"`, cookie: 'shop=a', ...more } });

describe.each(ADAPTERS)('an idempotency key on %s', (adapter) => {
  const app = useApp(adapter, { imports: [IdempotencyModule.forRoot()], providers });

  it.each([
    ['PUT /raw', 'application/octet-stream'],
    ['PUT /text', 'text/plain'],
  ])('tells the bodies of %s apart', async (line, type) => {
    const replies = await inTurn(
      app,
      line,
      ...['a', 'a', 'b'].map((body) => ({ body, headers: { 'content-type': type } })),
    );
    expect([statusesOf(replies), runs]).toEqual([[200, 200, 422], 1]);
  });

  it('runs a form once that answers with a file, and counts its text parts', async () => {
    const sent = ['a', 'a', 'b'].map((it) => ({
      body: form(text('title', it), file('content', 'f', 'x')),
      headers: MULTIPART,
    }));
    const replies = await inTurn(app, 'POST /form', ...sent);
    expect([statusesOf(replies), replies[0].text, runs]).toEqual([[201, 410, 422], 'x', 1]);
  });

  it('starts a stream of events once', async () => {
    const replies = await inTurn(app, 'POST /events', {}, {});
    expect([replies[0].text, replies[1].status, runs]).toEqual([expect.stringContaining('{"run":1}'), 410, 1]);
  });

  it('replays a redirect', async () => {
    const [, { status, headers }] = await inTurn(app, 'POST /away', {}, {});
    expect([status, headers.location]).toEqual([303, '/runs/1']);
  });

  it('replays a conditional write whose version has since passed, in its first media type', async () => {
    const others = [saving(1), saving(0, { cookie: 'shop=b' })];
    const replies = await inTurn(app, 'PUT /row', saving(0), saving(0, { accept: 'text/csv' }), ...others);
    expect([statusesOf(replies), replies[1].json, replies[1].headers.etag]).toEqual([
      [200, 200, 422, 422],
      { run: 1 },
      '"1"',
    ]);
  });
});

describe.each<[string, any, unknown]>([
  [
    'problems off',
    { options: { problems: { enabled: false } }, providers },
    expect.objectContaining({ statusCode: 422 }),
  ],
  ['a format of problems', { providers: [...providers, ListFormat] }, [{ code: 422, title: 'Idempotency key reused' }]],
])('an idempotency key with %s', (_, definition, body) => {
  const app = useApp('fastify', { imports: [IdempotencyModule.forRoot()], ...definition });

  it("is refused in the app's own way", async () => {
    const replies = await inTurn(app, 'PUT /row', saving(0), saving(0), saving(1));
    expect([statusesOf(replies), replies[2].json]).toEqual([[200, 200, 422], body]);
  });
});
