import { Inject, Injectable, Scope, StreamableFile, UseGuards, VersioningType } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import { CommandHandler } from '@nestjs/cqrs';
import { ApiProduces, ApiProperty } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import { IsInt, IsOptional, IsString } from 'class-validator';
import { Api, assertVersion, FromBody, FromCookie, FromFile, FromHeader, FromIfMatch } from 'nest-command-api';
import { FromQuery, MatchesSchema, Page, pageOf, PageQuery, Reply, unionOf, Upload } from 'nest-command-api';
import { McpModule, Tool } from 'nest-command-api/mcp';
import { z } from 'zod';
import { ADAPTERS, handlerFor, reveal, startApp, useApp } from '../support/app.js';
import { ListFormat, useAgents } from './support.js';

class Row {
  @ApiProperty() name!: string;
}
const row = { name: 'a', secret: 'hidden' };

@Api.Get('/rows', { returns: pageOf(Row), produces: ['text/csv', 'application/json'] })
@Tool()
class ListRows extends PageQuery() {}

@Api.Get('/stream', { returns: [Row], produces: ['application/x-ndjson', 'application/json'] })
@Tool()
class StreamRows {
  @IsInt() count!: number;
  @IsInt() width!: number;
}

@Api.Put('/row', { returns: Row, etag: 'name' })
@Tool()
class SaveRow {
  @FromIfMatch() version?: string;
}

@Api.Put('/draft')
@Tool()
class SaveDraft {
  @FromIfMatch({ required: false }) version!: number;
}

@Api.Post('/choices', { returns: unionOf(Row, Number, 'none') })
@Tool()
class Choose {
  @FromBody() @Type(() => unionOf(Row, Number, 'none')) choice!: Row | number | 'none';
  @IsOptional() @FromQuery() @Type(() => unionOf(Number, [Number])) ids?: number | number[];
}

@Api.Post('/invitations')
@Tool()
class Invite {
  @FromBody() @MatchesSchema(z.object({ email: z.email(), role: z.string().default('guest') })) invitation!: object;
}

@Api.Get('/dialect', { returns: Row })
@ApiProduces('application/vnd.rows+json')
@Tool()
class ReadDialect {}

@Injectable({ scope: Scope.REQUEST })
class ShopGuard {
  constructor(@Inject(REQUEST) private readonly request) {}
  canActivate() {
    return this.request.headers['x-shop'] !== 'closed';
  }
}

@Api.Post('/visits')
@UseGuards(ShopGuard)
@Tool()
class Visit {
  @FromHeader('X-Shop') shop!: string;
  @FromCookie('theme') theme!: string;
  @IsString() note!: string;
}

@CommandHandler(Visit, { scope: Scope.REQUEST })
class VisitHandler {
  constructor(@Inject(REQUEST) private readonly request) {}

  async execute(visit: Visit) {
    return new Reply({ ...visit, seen: this.request.headers['x-shop'] }, { cookies: [{ name: 'c', value: 'v' }] });
  }
}

const providers = [
  handlerFor(ListRows, (query) => new Page([row], 9, query)),
  handlerFor(StreamRows, async function* ({ count, width }) {
    for (let at = 0; at < count; at++) yield { ...row, name: 'a'.repeat(width) };
  }),
  handlerFor(SaveRow, ({ version }) => (assertVersion('a, b', version), { name: 'a, b' })),
  handlerFor(SaveDraft),
  handlerFor(Choose, ({ choice, ids }) => ids?.at?.(-1) ?? choice),
  handlerFor(Invite, ({ invitation }) => reveal(invitation)),
  handlerFor(ReadDialect, () => row),
  VisitHandler,
];
const connect = useAgents();
const jsonIn = ({ content }) => JSON.parse(content[0].text);

describe.each(ADAPTERS)('a tool on %s', (adapter) => {
  const app = useApp(adapter, { imports: [McpModule.forRoot()], providers });
  const resultOf = async (name, given = {}) => (await (await connect(app)).call(name, given)).structuredContent;

  it('gives a page, and a stream, as JSON', async () => {
    const items = [{ name: 'a' }];
    const page = { items, page: 2, itemsPerPage: 3, totalItems: 9, totalPages: 3 };
    expect(await resultOf('listRows', { page: 2, itemsPerPage: 3 })).toEqual(page);
    expect(await resultOf('streamRows', { count: 1, width: 1 })).toEqual({ result: items });
    expect(await resultOf('readDialect')).toEqual(items[0]);
  });

  it('tells the agent that a result is too large', async () => {
    const refusal = await (await connect(app)).call('streamRows', { count: 1000, width: 100_000 });
    expect(jsonIn(refusal)).toMatchObject({ status: 422, detail: expect.stringContaining('8 MiB') });
  });

  it('takes If-Match as the version, or as the tag that it was given', async () => {
    const { call, tools } = await connect(app);
    const saved = await call('saveRow', { 'If-Match': 'a, b' });
    const again = await call('saveRow', { 'If-Match': saved.content[1].text.replace('etag: ', '') });
    expect([saved, again].map(jsonIn)).toEqual([{ name: 'a, b' }, { name: 'a, b' }]);
    expect(jsonIn(await call('saveRow', { 'If-Match': 'c' })).status).toBe(412);
    expect(jsonIn(await call('saveDraft', { 'If-Match': 7 })).version).toBe(7);
    expect([tools.saveRow.inputSchema.required, tools.saveDraft.inputSchema.required]).toEqual([['If-Match'], []]);
  });

  it.each([{ name: 'a' }, 3, 'none'])('takes and gives %j as a member of a union', async (choice) => {
    expect(await resultOf('choose', { choice })).toEqual({ result: choice });
  });

  it('describes a union, and takes one in the query', async () => {
    const { inputSchema } = (await connect(app)).tools.choose;
    const members = [{ type: 'string', enum: ['none'] }, { $ref: '#/$defs/Row' }, { type: 'number' }];
    expect([inputSchema.properties.choice, Object.keys(inputSchema.$defs)]).toEqual([{ anyOf: members }, ['Row']]);
    expect(await resultOf('choose', { choice: 0, ids: [1, 2] })).toEqual({ result: 2 });
  });

  it('takes a Standard Schema as the whole body', async () => {
    const invited = await (await connect(app)).call('invite', { invitation: { email: 'a@example.com' } });
    expect(jsonIn(invited)).toEqual({ email: 'a@example.com', role: 'guest' });
  });

  it('keeps simultaneous callers apart in request-scoped guards and handlers', async () => {
    const agents = await Promise.all(
      ['a', 'b', 'closed'].map((it) => connect(app, { 'x-shop': it, cookie: `theme=${it}` })),
    );
    const given = { note: 'n', shop: 'own', 'X-Shop': 'own', theme: 'own' };
    expect((await Promise.all(agents.map(({ call }) => call('visit', given)))).map(jsonIn)).toEqual([
      { shop: 'a', theme: 'a', seen: 'a', note: 'n' },
      { shop: 'b', theme: 'b', seen: 'b', note: 'n' },
      expect.objectContaining({ status: 403 }),
    ]);
  });
});

describe.each<[string, any, unknown]>([
  [
    'problems off',
    { options: { problems: { enabled: false } }, providers },
    expect.objectContaining({ statusCode: 412 }),
  ],
  ['a format of problems', { providers: [...providers, ListFormat] }, [{ code: 412, title: 'Precondition Failed' }]],
])('a tool with %s', (_, definition, body) => {
  const app = useApp('express', { imports: [McpModule.forRoot()], ...definition });

  it("fails with the route's own body", async () => {
    const refusal = await (await connect(app)).call('saveRow', { 'If-Match': 'c' });
    expect([refusal.isError, jsonIn(refusal)]).toEqual([true, body]);
  });
});

describe('a tool of one version', () => {
  @Api.Get('/greeting', { version: '1' })
  @Tool()
  class Greet {}

  @Api.Get('/greeting', { version: '2' })
  class GreetAgain {}

  const app = useApp('express', {
    imports: [McpModule.forRoot()],
    providers: [handlerFor(Greet), handlerFor(GreetAgain)],
    setup: (nest) => nest.enableVersioning({ type: VersioningType.HEADER, header: 'X-Version' }),
  });

  it('reaches no other, whatever version the MCP request names', async () => {
    expect(jsonIn(await (await connect(app, { 'x-version': '2' })).call('greet'))).toEqual({ $: 'Greet' });
  });
});

describe('the boot stops for a tool', () => {
  class Pdf extends StreamableFile {}

  @Api.Get('/pdf', { returns: Pdf })
  @Tool()
  class ReadPdf {}

  @Api.Get('/csv', { returns: [Row] })
  @ApiProduces('text/csv')
  @Tool()
  class ReadCsv {}

  @Api.Put('/backup')
  @Tool()
  class PutBackup {
    @FromFile({ raw: true, types: ['application/json'] }) backup!: Upload;
  }

  it.each([ReadPdf, ReadCsv, PutBackup])('such as %p, which cannot take or give JSON', (type) => {
    const boot = startApp('express', { imports: [McpModule.forRoot()], providers: [handlerFor(type)] });
    return expect(boot.then((it) => it.close())).rejects.toThrow('a tool takes and gives JSON');
  });
});
