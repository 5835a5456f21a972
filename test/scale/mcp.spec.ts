import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { StreamableFile, UseGuards, VersioningType } from '@nestjs/common';
import { ApiProperty } from '@nestjs/swagger';
import { ThrottlerGuard, ThrottlerModule } from '@nestjs/throttler';
import { Type } from 'class-transformer';
import { IsDate, IsInt, IsOptional, IsString, Length, ValidateNested } from 'class-validator';
import { Api, createApiDocument, FromClaim, FromHeader, Problem } from 'nest-command-api';
import { JwtGuard, Public, Roles } from 'nest-command-api/auth';
import { IdempotencyModule, Idempotent } from 'nest-command-api/idempotency';
import { McpModule, Tool } from 'nest-command-api/mcp';
import { Queued, QueueModule } from 'nest-command-api/queue';
import { ADAPTERS, handlerFor, reveal, startApp, useApp } from '../support/app.js';
import { available, describeWith } from '../support/needs.js';
import { bearerOf, jwtAuth, until, useRedisPrefixes } from './support.js';

class Reminder {
  @IsDate() at!: Date;
}

class Note {
  @ApiProperty() title!: string;
}

@Problem({ status: 404, title: 'No such note' })
class NoSuchNote extends Error {}

@Api.Post('/books/{bookId}/notes', { summary: 'Add a note', description: 'At the end.', returns: Note })
@Roles('writer')
@Idempotent()
@Tool()
class AddNote {
  @IsInt() bookId!: number;
  @FromClaim('sub') author!: string;
  @FromHeader('X-Tenant') @IsOptional() tenant?: string;
  @Length(3, 50) @ApiProperty({ description: 'What it says.' }) title!: string;
  @IsOptional() @ValidateNested() @Type(() => Reminder) reminder?: Reminder;
}

@Api.Get('/notes', { returns: [Note] })
@Public()
@Tool()
class FindNotes {
  @IsOptional() @IsString({ each: true }) tags?: string[];
}

@Api.Delete('/notes/{name}')
@Tool()
class DeleteNote {
  @IsString() name!: string;
}

@Api.Delete('/notes/all')
class DeleteAll {}

@Api.Post('/ping')
@UseGuards(ThrottlerGuard)
@Tool({ readOnly: true })
class Ping {}

let seen;
beforeEach(() => void (seen = []));
const recording = (type, answer: (command: any) => unknown = () => undefined) =>
  handlerFor(type, (command) => seen.push(reveal(command)) && answer(command));

const definition = (options?, rest = {}) => ({
  imports: [
    jwtAuth(),
    IdempotencyModule.forRoot(),
    ThrottlerModule.forRoot([{ limit: 1, ttl: 60_000 }]),
    McpModule.forRoot(options),
  ],
  providers: [
    recording(AddNote, ({ title }) => ({ title, secret: 'hidden' })),
    recording(FindNotes, () => [{ title: 'One', secret: 'hidden' }]),
    recording(DeleteNote, ({ name }) => (name === 'gone' ? Promise.reject(new NoSuchNote('It is gone.')) : undefined)),
    recording(DeleteAll),
    recording(Ping),
  ],
  ...rest,
});

const open = [];
afterEach(async () => {
  for (const it of open.splice(0).reverse()) await it.close();
});
const started = async (adapter, app) => open[open.push(await startApp(adapter, app)) - 1];

/** The SDK's client checks each result against the output schema that it has listed. */
async function connect({ url }, headers = {}, path = '/mcp') {
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(new StreamableHTTPClientTransport(new URL(path, url), { requestInit: { headers } }));
  open.push(client);
  const tools = Object.fromEntries((await client.listTools()).tools.map((tool) => [tool.name, tool]));
  return { tools, call: (name, given = {}): Promise<any> => client.callTool({ name, arguments: given }) };
}

const problemIn = ({ isError, content }) => (isError ? JSON.parse(content[0].text) : undefined);

describe.each(ADAPTERS)('MCP on %s', (adapter) => {
  const app = useApp(adapter, definition());
  const asWriter = async (more = {}) =>
    connect(app, { ...(await bearerOf(app, 'ada', { roles: ['writer'] })), ...more });

  it('lists the operations that opt in, with hints from their methods', async () => {
    const { tools } = await asWriter();
    const hints = Object.values(tools).map(({ name, annotations: it }) => [name, it.readOnlyHint, it.destructiveHint]);
    expect(hints.sort()).toEqual([
      ['addNote', false, false],
      ['deleteNote', false, true],
      ['findNotes', true, false],
      ['ping', true, false],
    ]);
  });

  it('takes schemas and descriptions from the model, without claims or headers', async () => {
    const { description, inputSchema, outputSchema } = (await asWriter()).tools.addNote;
    expect(description).toBe('Add a note\n\nAt the end.');
    expect(Object.keys(inputSchema.properties).sort()).toEqual(['Idempotency-Key', 'bookId', 'reminder', 'title']);
    expect(inputSchema).toMatchObject({
      required: ['bookId', 'title'],
      properties: { bookId: { type: 'integer' }, title: { minLength: 3, maxLength: 50, description: 'What it says.' } },
      $defs: { Reminder: { properties: { at: { type: 'string' } } } },
    });
    expect(outputSchema.properties).toEqual({ title: { type: 'string' } });
  });

  it('binds a call as its route does, and filters the result', async () => {
    const { call } = await asWriter({ 'x-tenant': 'acme' });
    const given = { bookId: 4, title: 'Café ☕', reminder: { at: '2030-01-02' }, author: 'bo', 'X-Tenant': 'other' };
    expect((await call('addNote', given)).structuredContent).toEqual({ title: 'Café ☕' });
    const reminder = { $: 'Reminder', at: 'Date 2030-01-02T00:00:00.000Z' };
    expect(seen).toEqual([{ $: 'AddNote', bookId: 4, author: 'ada', tenant: 'acme', title: 'Café ☕', reminder }]);
  });

  it('carries text through a query and a path unchanged', async () => {
    const { call } = await asWriter();
    const tags = ['a&b=c', '+ ,é'];
    expect((await call('findNotes', { tags })).structuredContent).toEqual({ result: [{ title: 'One' }] });
    expect((await call('deleteNote', { name: 'a/b?c#%' })).content).toEqual([{ type: 'text', text: '204 No Content' }]);
    expect([seen[0].tags, seen[1].name]).toEqual([tags, 'a/b?c#%']);
  });

  it("passes the route's guards", async () => {
    const given = { bookId: 1, title: 'Title' };
    const [stranger, reader] = [await connect(app), await connect(app, await bearerOf(app, 'bo'))];
    expect(problemIn(await stranger.call('addNote', given)).status).toBe(401);
    expect(problemIn(await reader.call('addNote', given)).status).toBe(403);
    expect(seen).toEqual([]);
    expect((await stranger.call('findNotes')).isError).toBeUndefined();
  });

  it('gives violations and problems as tool errors', async () => {
    const { call } = await asWriter();
    const { violations } = problemIn(await call('addNote', { bookId: 'x', title: 'a' }));
    expect(violations.map(({ propertyPath }) => propertyPath).sort()).toEqual(['bookId', 'title']);
    expect(problemIn(await call('deleteNote', { name: 'gone' }))).toMatchObject({ status: 404, detail: 'It is gone.' });
  });

  it.each(['all', '', undefined, { a: 1 }])('refuses %j as a value in the path', async (name) => {
    expect([problemIn(await (await asWriter()).call('deleteNote', { name })).status, seen]).toEqual([400, []]);
  });

  it('cannot call an operation that has not opted in', async () => {
    await expect((await asWriter()).call('deleteAll')).rejects.toThrow('There is no tool "deleteAll"');
  });

  it('shares idempotency keys and rate limits with the route', async () => {
    const { call } = await asWriter();
    const add = () => call('addNote', { bookId: 1, title: 'Once', 'Idempotency-Key': 'k' });
    expect([await add(), seen.length]).toEqual([await add(), 1]);
    await app.send('POST /ping', { headers: await bearerOf(app, 'ada') });
    const limited = await call('ping');
    expect([problemIn(limited).status, limited.content[1].text]).toEqual([429, expect.stringMatching(/^retry-after/)]);
  });

  it('refuses web pages and event streams, and stays out of the document', async () => {
    expect((await app.send('POST /mcp', { body: {}, headers: { origin: 'https://page.example' } })).status).toBe(403);
    expect((await app.send('GET /mcp')).status).toBe(405);
    expect(createApiDocument(app.app, { title: 'T' }).paths['/mcp']).toBeUndefined();
  });

  it('wraps a body and unwraps a result that travel under keys, and allows a declared 204', async () => {
    @Api.Post('/drafts', { bodyKey: 'draft', resultKey: 'note', returns: Note, statuses: [201, 204] })
    @Tool()
    class Draft {
      @IsString() title!: string;
    }
    const providers = [handlerFor(Draft, ({ title }) => (title ? { title } : undefined))];
    const { call } = await connect(await started(adapter, { imports: [McpModule.forRoot()], providers }));
    expect((await call('draft', { title: 'Hi' })).structuredContent).toEqual({ result: { title: 'Hi' } });
    expect((await call('draft', { title: '' })).structuredContent).toEqual({});
  });

  it('hides the list of tools behind guards of its own', async () => {
    const guarded = await started(adapter, definition({ guards: [JwtGuard] }));
    await expect(connect(guarded)).rejects.toMatchObject({ code: 401 });
    expect((await connect(guarded, await bearerOf(app, 'ada'))).tools.ping.name).toBe('ping');
  });

  it.each([
    { type: VersioningType.URI },
    { type: VersioningType.HEADER, header: 'X-Version' },
    { type: VersioningType.MEDIA_TYPE, key: 'v=' },
  ])('works under a prefix and the versioning %j, through middleware', async (versioning) => {
    const urls = [];
    const setup = (it) =>
      it
        .setGlobalPrefix('api')
        .enableVersioning({ ...versioning, defaultVersion: '2' })
        .use((request, _response, next) => urls.push(request.originalUrl) && next());
    const { call } = await connect(await started(adapter, definition({}, { setup })), {}, '/api/mcp');
    expect((await call('findNotes')).structuredContent).toEqual({ result: [{ title: 'One' }] });
    expect(urls.at(-1)).toMatch(/^\/api(\/v2)?\/notes$/);
  });

  describeWith('TEST_REDIS_URL', 'with a queued command', () => {
    @Api.Post('/exports', { returns: Note })
    @Queued()
    @Tool()
    class Export {}
    const newPrefix = useRedisPrefixes();

    it('offers its status as a second tool', async () => {
      const queue = QueueModule.forRoot({ connection: { url: available.TEST_REDIS_URL }, keyPrefix: newPrefix() });
      const providers = [handlerFor(Export, () => ({ title: 'Ready' }))];
      const { call } = await connect(await started(adapter, { imports: [queue, McpModule.forRoot()], providers }));
      const jobId = (await call('export')).structuredContent.id;
      const status = async () => (await call('getExportJob', { jobId })).structuredContent.result;
      expect(await until(status)).toEqual({ title: 'Ready' });
    });
  });
});

describe('a mistake with a tool', () => {
  @Api.Get('/file', { returns: StreamableFile })
  @Tool()
  class Download {}

  it.each([
    [{ providers: [handlerFor(DeleteNote)] }, /DeleteNote.*@Tool needs McpModule/],
    [{ imports: [McpModule.forRoot()], providers: [handlerFor(Download)] }, /Download.*takes and gives JSON/],
  ])('stops the boot (%#)', (app, message) => expect(startApp('express', app)).rejects.toThrow(message));
});
