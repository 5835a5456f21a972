import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { ClassSerializerInterceptor, StreamableFile, UseInterceptors } from '@nestjs/common';
import { ApiProperty } from '@nestjs/swagger';
import { Exclude, Expose, Transform } from 'class-transformer';
import { IsString } from 'class-validator';
import { FromQuery, Reply } from 'nest-command-api';
import { map } from 'rxjs';
import { ADAPTERS, useApp } from '../support/app.js';
import { drain, errorsIn, open, route, Row, stored, until } from './support.js';

class WithText {
  @FromQuery() @IsString() text: string;
}

@UseInterceptors({ intercept: (_, next) => next.handle().pipe(map((data) => ({ data }))) })
class Wrapped {}

@UseInterceptors(ClassSerializerInterceptor)
class Serialized {}

class Role {
  @ApiProperty() title: string;
}

class User {
  @Expose({ name: 'user_id' }) id: number;
  @ApiProperty() first: string;
  @Exclude() password: string;
  @Expose({ groups: ['admin'] }) email: string;
  @Transform(({ value }) => value.toUpperCase(), { groups: ['admin'] }) country: string;
  @Transform(({ value }) => value.title) role: Role;

  @Expose() get greeting(): string {
    return `Hello ${this.first}`;
  }

  @Expose({ name: 'initial' }) getInitial(): string {
    return this.first[0];
  }
}

const userRow = { id: 1, first: 'Ada', password: 'p', email: 'a@example.com', country: 'uk', role: { title: 'dev' } };
const user = () => Object.assign(new User(), userRow);
const shown = { user_id: 1, first: 'Ada', country: 'uk', role: 'dev', greeting: 'Hello Ada', initial: 'A' };
const shownToAdmin = { ...shown, email: 'a@example.com', country: 'UK' };

describe.each(ADAPTERS)('replies on %s', (adapter) => {
  let source;
  const endless = () => (source = new Readable({ read: () => source.push(Buffer.alloc(65536)) }));
  const file = { returns: StreamableFile };
  const api = useApp(adapter, {
    providers: [
      route(
        'PUT /upsert',
        { returns: Row, statuses: [200, 201] },
        ({ text }) => new Reply(stored(1), { status: Number(text), location: '/rows/1' }),
        WithText,
      ),
      route('POST /wrapped', { returns: Row }, () => new Reply(stored(1), { headers: { 'X-A': 1 } }), Wrapped),
      route(
        'GET /text',
        {},
        ({ text }) =>
          new Reply('ok', {
            headers: { 'x-note': text },
            location: `/find/${text}`,
            cookies: [
              { name: 'note', value: text, maxAge: '1h' },
              { name: 'old', value: null },
            ],
          }),
        WithText,
      ),
      route('GET /away', { status: 303 }, () => Reply.redirect('https://example.com/a b')),
      route('GET /undeclared-redirect', {}, () => Reply.redirect('/a')),
      route('GET /raw', {}, () => Reply.raw('<a/>', { status: 418, headers: { 'Content-Type': 'text/xml' } })),
      route('GET /raw-stream', {}, () => Reply.raw(Readable.from(['a', 'b']))),
      route('GET /plain', { returns: String, produces: 'text/plain' }, () => 'zoë'),
      route('GET /named', file, ({ text }) => new Reply(Buffer.from('hi'), { fileName: text }), WithText),
      route('GET /typed', file, () => new StreamableFile(Buffer.from('%PDF'), { type: 'application/pdf' })),
      route('GET /disk', { ...file, produces: 'text/plain' }, () => createReadStream(__filename)),
      route('GET /empty-file', file, () => Buffer.alloc(0)),
      route('GET /no-file', file, () => undefined),
      route('GET /lost', file, () => new Reply(createReadStream('/no/such/file'), { fileName: 'a.txt' })),
      route('GET /short', file, () => new StreamableFile(Readable.from([Buffer.from('abc')]), { length: 9 })),
      route('GET /endless', file, () => new StreamableFile(endless())),
      route('GET /versioned-file', file, () => new Reply(endless(), { version: 3 })),
      route('GET /user', { returns: User }, user),
      route('GET /user-row', { returns: User }, () => userRow),
      route('GET /admin', { returns: User, resultGroups: ['admin'] }, user),
      route('GET /undeclared', {}, () => ({ users: [user()], at: new Date(0) })),
      route('GET /undeclared-admin', { resultGroups: ['admin'] }, user),
      route('GET /serialized', {}, () => Readable.from([user()]), Serialized),
    ],
  });
  const withText = (line, text) => api.send(`${line}?text=${encodeURIComponent(text)}`);

  it.each([200, 201])('answers with the declared status %i that the result chose', async (status) => {
    const reply = await withText('PUT /upsert', status);
    expect([reply.status, reply.headers.location, reply.json]).toEqual([status, '/rows/1', { id: 1, name: 'row 1' }]);
  });

  it('treats a status or a redirect that is not declared as a fault, and logs the cure', async () => {
    expect((await withText('PUT /upsert', 202)).status).toBe(500);
    expect((await api.send('GET /undeclared-redirect')).status).toBe(500);
    expect(api.logs.join()).toMatch(/answered 202, but declares 200, 201[^]*declares none/);
  });

  it('shows interceptors the bare result, and keeps the headers', async () => {
    const { json, headers } = await api.send('POST /wrapped');
    expect([json, headers['x-a']]).toEqual([{ data: { id: 1, name: 'row 1' } }, '1']);
  });

  it("keeps users' text as text in headers, Location and cookies", async () => {
    const { headers } = await withText('GET /text', 'é\r\nX-Evil: 1; Domain=a');
    expect(headers['x-evil']).toBeUndefined();
    expect(headers['x-note']).toBe('%C3%A9%0D%0AX-Evil: 1; Domain=a');
    expect(headers.location).toBe('/find/%C3%A9%0D%0AX-Evil:%201;%20Domain=a');
    expect(headers['set-cookie']).toEqual([
      'note=%C3%A9%0D%0AX-Evil%3A%201%3B%20Domain%3Da; Max-Age=3600; Path=/; HttpOnly; SameSite=Lax',
      expect.stringMatching(/^old=; Max-Age=0;/),
    ]);
  });

  it('redirects with the declared status and no body', async () => {
    const { status, headers, text } = await api.send('GET /away');
    expect([status, headers.location, text]).toEqual([303, 'https://example.com/a%20b', '']);
  });

  it('sends a raw reply as it is', async () => {
    const { status, headers, text } = await api.send('GET /raw');
    expect([status, headers['content-type'], text]).toEqual([418, 'text/xml', '<a/>']);
    expect((await api.send('GET /raw-stream')).text).toBe('ab');
  });

  it('sends text without quotes in a media type that is not JSON', async () => {
    const { headers, text } = await api.send('GET /plain');
    expect([headers['content-type'], text]).toEqual(['text/plain; charset=utf-8', 'zoë']);
  });

  it.each([
    ['a.txt', 'attachment; filename="a.txt"'],
    ['报 "1".txt', `attachment; filename="_ _1_.txt"; filename*=UTF-8''%E6%8A%A5%20%221%22.txt`],
    ['../a\r\nb\u202e.exe', 'attachment; filename=".._a__b_.exe"'],
  ])('names a download %j safely', async (name, disposition) => {
    const { headers, text } = await withText('GET /named', name);
    expect([headers['content-disposition'], headers['content-length'], text]).toEqual([disposition, '2', 'hi']);
  });

  it('sends files with their own type, else the declared one', async () => {
    const [typed, disk, empty] = await Promise.all(['typed', 'disk', 'empty-file'].map((it) => api.send(`GET /${it}`)));
    expect(typed.headers).toMatchObject({ 'content-type': 'application/pdf', 'x-content-type-options': 'nosniff' });
    expect([disk.headers['content-type'], disk.text]).toEqual([
      'text/plain',
      expect.stringContaining('this very text'),
    ]);
    expect([empty.status, empty.text]).toEqual([200, '']);
    expect((await api.send('GET /no-file')).status).toBe(404);
  });

  it("gives HEAD a file's length", async () => {
    expect((await api.send('HEAD /typed')).headers['content-length']).toBe('4');
  });

  it('answers a file that cannot be opened with a problem that names no path', async () => {
    const { status, headers, text } = await api.send('GET /lost');
    expect([status, headers['content-disposition']]).toEqual([500, undefined]);
    expect(text).not.toContain('/no/such');
    expect(api.logs.join()).toContain('ENOENT');
  });

  it('cuts off a file that is shorter than its stated length', async () => {
    const whole = await open(`${api.url}/short`).then(drain, () => ({ complete: false }));
    expect(whole.complete).toBe(false);
    expect(api.logs.join()).toContain('3 of its stated 9 bytes');
  });

  it('closes a file, and logs nothing, when the client leaves, on HEAD and on 304', async () => {
    api.logs.length = 0;
    (await open(`${api.url}/endless`)).destroy();
    await until(() => source.destroyed);
    expect((await api.send('HEAD /endless')).headers['content-length']).toBeUndefined();
    await until(() => source.destroyed);
    expect((await api.send('GET /versioned-file', { headers: { 'if-none-match': '"3"' } })).status).toBe(304);
    await until(() => source.destroyed);
    expect(errorsIn(api.logs)).toEqual([]);
  });

  it.each([
    ['/user', shown],
    ['/user-row', shown],
    ['/admin', shownToAdmin],
    ['/undeclared', { users: [shown], at: '1970-01-01T00:00:00.000Z' }],
    ['/undeclared-admin', shownToAdmin],
    ['/serialized', [shown]],
  ])("honours class-transformer's decorators and groups at %s", async (path, expected) => {
    expect((await api.send(`GET ${path}`)).json).toEqual(expected);
  });
});
