import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { StreamableFile, UseGuards, UseInterceptors } from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsInt, IsOptional, IsString } from 'class-validator';
import { Api, FromBody, FromFile, Upload } from 'nest-command-api';
import { retry } from 'rxjs';
import { ADAPTERS, handlerFor, pathsOf, reveal, useApp } from '../support/app.js';
import { file, form, MULTIPART, part, partHead, text } from './multipart.js';

class Details {
  @IsInt() pages!: number;
}

@Api.Post('/documents')
class AddDocument {
  @FromFile({ maxSize: 100_000 }) file!: Upload;
  @IsOptional() @FromFile({ maxCount: 2, types: ['image/*'] }) images?: Upload[];
  @IsOptional() @IsString() title?: string;
  @IsOptional() @IsInt({ each: true }) years?: number[];
  @IsOptional() @Type(() => Details) details?: Details;
}

@Api.Put('/blobs')
class PutBlob {
  @FromFile({ raw: true, maxSize: 100_000 }) file!: Upload;
}

@Api.Put('/avatars')
class PutAvatar {
  @FromFile({ raw: true, types: ['image/png'] }) file!: Upload;
}

@Api.Put('/keys')
class PutKey {
  @FromBody() key!: Buffer;
}

@Api.Post('/echo', { returns: StreamableFile })
class Echo {
  @FromFile() file!: Upload;
}

@Api.Post('/lines', { returns: [Details] })
class CountLater {
  @FromFile() file!: Upload;
}

@Api.Post('/guarded')
@UseGuards({ canActivate: () => false })
class Guarded {
  @FromFile() file!: Upload;
}

@Api.Post('/retried')
@UseInterceptors({ intercept: (_, next) => next.handle().pipe(retry(1)) })
class Retried {
  @FromFile('scan') file!: Upload;
}

const BINARY = { 'content-type': 'application/octet-stream' };
const hello = file('file', 'a.txt', 'hello');

async function until(holds) {
  for (let tries = 0; tries < 500 && !holds(); tries++) await sleep(10);
  expect(holds()).toBe(true);
}

describe.each(ADAPTERS)('uploads on %s', (adapter) => {
  const directory = mkdtempSync(join(tmpdir(), 'uploads-'));
  const stored = () => readdirSync(directory).length;
  const describeUpload = async (command) => {
    if (command.title === 'fail') throw new Error('The handler failed.');
    return { ...reveal(command), content: `${await command.file.bytes()}`, stored: stored() };
  };
  let tries = 0;
  const app = useApp(adapter, {
    options: { uploadDirectory: directory, limits: { bodySize: 50_000, parts: 20 } },
    providers: [
      ...[AddDocument, PutBlob, PutAvatar, Guarded].map((type) => handlerFor(type, describeUpload)),
      handlerFor(Echo, ({ file }) => new StreamableFile(file.stream())),
      handlerFor(CountLater, async function* ({ file }) {
        yield { pages: 0 };
        await sleep(30);
        yield { pages: (await file.bytes()).length };
      }),
      handlerFor(PutKey, ({ key }) => ({ hex: key.toString('hex') })),
      handlerFor(Retried, (command) => (tries++ === 0 ? Promise.reject(new Error()) : describeUpload(command))),
    ],
  });
  const post = (...parts) => app.send('POST /documents', { body: form(...parts), headers: MULTIPART });

  /** A request whose body never ends. */
  function begin(method, path, headers, start) {
    const sending = request(app.url + path, { method, headers }).on('error', () => undefined);
    sending.write(start);
    return sending;
  }

  afterEach(() => until(() => stored() === 0));
  afterAll(() => rmSync(directory, { recursive: true }));

  it('binds a file and the fields beside it', async () => {
    const { json } = await post(text('title', 'Zoë'), hello, text('years', '2020'), text('years', '2021'));
    const sha256 = createHash('sha256').update('hello').digest('hex');
    expect(json).toEqual({
      $: 'AddDocument',
      file: { $: 'Upload', name: 'a.txt', type: 'text/plain', size: 5, sha256 },
      title: 'Zoë',
      years: [2020, 2021],
      content: 'hello',
      stored: 1,
    });
  });

  it('takes what fetch sends', async () => {
    const body = new FormData();
    body.append('file', new Blob(['hi']), 'Résumé "最終".txt');
    body.append('images[]', new Blob(['1'], { type: 'image/png' }), '1.png');
    body.append('details', new Blob(['{"pages":3}'], { type: 'application/json' }));
    body.append('years', new Blob(['[1,2]'], { type: 'application/json' }));
    expect(await (await fetch(`${app.url}/documents`, { method: 'POST', body })).json()).toMatchObject({
      file: { name: 'Résumé "最終".txt' },
      images: [{ name: '1.png' }],
      details: { $: 'Details', pages: 3 },
      years: [1, 2],
    });
  });

  it.each([
    ['filename="../../etc/passwd"', 'passwd'],
    ['filename="C:\\Users\\me\\a.txt"', 'a.txt'],
    ['filename="a\u202etxt.exe"', 'atxt.exe'],
    ['filename="a; name=b 100%.txt"', 'a; name=b 100%.txt'],
    [`filename=x.txt; filename*=UTF-8''%E2%82%AC.txt`, '€.txt'],
  ])('reads %s as a safe name', async (parameter, name) => {
    expect((await post(part(`name=file; ${parameter}`, 'x'))).json.file.name).toBe(name);
  });

  it('takes an empty file input as absent, and an empty file as a file', async () => {
    const { json } = await post(file('file', 'empty.txt', ''), file('images', '', '', 'application/octet-stream'));
    expect([json.file.size, json.images]).toEqual([0, undefined]);
  });

  it('reports a missing file with the other faulty fields', async () => {
    expect(pathsOf(await post(text('years', 'x'), text('details', '{"pages":"3"}')))).toEqual([
      'details.pages',
      'file',
      'years[0]',
    ]);
  });

  it('refuses text in place of a file, and a file in place of text', async () => {
    expect((await post(text('file', '/etc/passwd'))).json.violations).toMatchObject([{ type: 'isFile' }]);
    expect((await post(hello, file('title', 'a.txt', 'x'))).json.detail).toMatch(/title is a file/);
  });

  it('stores no file that no field takes', async () => {
    expect((await post(file('other', 'b.txt', 'x'), hello)).json.stored).toBe(1);
  });

  it('decodes a part by its charset, and never guesses one', async () => {
    const latin = Buffer.from('Zoë', 'latin1');
    expect((await post(hello, text('title', latin, 'text/plain; charset=iso-8859-1'))).json.title).toBe('Zoë');
    expect((await post(hello, text('title', latin))).json.detail).toMatch(/UTF-8/);
  });

  it('takes a file of exactly the limit', async () => {
    expect((await post(file('file', 'a', Buffer.alloc(100_000)))).json.file.size).toBe(100_000);
  });

  const image = file('images', 'a.png', 'x', 'image/png');
  it.each([
    [413, /file is larger than the limit of 100000/, [file('file', 'a', Buffer.alloc(100_001))]],
    [413, /images than the limit of 2/, [hello, image, image, image]],
    [413, /file than the limit of 1/, [hello, hello]],
    [413, /text of the form/, [hello, text('a', Buffer.alloc(30_000)), text('b', Buffer.alloc(30_000))]],
    [413, /more parts/, [hello, ...Array(20).fill(text('years', '1'))]],
    [415, /images must be image\/\*/, [hello, file('images', 'a.txt', 'x')]],
  ])('answers %d: %s', async (status, cause, parts) => {
    expect((await post(...parts)).json).toMatchObject({ status, detail: expect.stringMatching(cause) });
  });

  it.each([
    ['no last boundary', hello, MULTIPART],
    ['no boundary in its type', form(hello), { 'content-type': 'multipart/form-data' }],
    ['bare line feeds', form(hello).toString().replaceAll('\r', ''), MULTIPART],
    ['text before its first boundary', `x${form(text('title', 'a'), hello)}`, MULTIPART],
    ['a part without a name', form(part('filename="a"', 'x'), hello), MULTIPART],
    ['false gzip', form(hello), { ...MULTIPART, 'content-encoding': 'gzip' }],
  ])('refuses a form with %s', async (_, body, headers) => {
    expect((await app.send('POST /documents', { body, headers })).json.title).toBe('Unable to map request to command');
  });

  it('answers 415 to JSON', async () => {
    expect((await app.send('POST /documents', { body: { file: 'x' } })).status).toBe(415);
  });

  it('has removed the files when a success or a failure is answered', async () => {
    expect([(await post(hello)).status, stored()]).toEqual([201, 0]);
    expect([(await post(hello, text('title', 'fail'))).status, stored()]).toEqual([500, 0]);
  });

  it.each([
    ['POST', '/documents', MULTIPART, `${partHead('name="file"; filename="a"')}start of it`],
    ['PUT', '/blobs', BINARY, 'start of it'],
  ])('removes the file of a client that leaves %s %s', async (method, path, headers, start) => {
    app.logs.length = 0;
    const sending = begin(method, path, headers, start);
    await until(() => stored() === 1);
    sending.destroy();
    await until(() => stored() === 0);
    expect(app.logs).toEqual([]);
  });

  it.each([
    [403, 'POST', '/guarded', MULTIPART, `${partHead('name="file"; filename="a"')}start`],
    [413, 'POST', '/documents', MULTIPART, partHead('name="file"; filename="a"') + 'x'.repeat(110_000)],
    [413, 'PUT', '/blobs', { ...BINARY, 'content-length': 1e9 }, 'x'],
    [415, 'PUT', '/avatars', { 'content-type': 'image/gif', 'content-length': 1e7 }, 'x'],
  ])('answers %d to %s %s before the body has ended', async (status, method, path, headers, start) => {
    const sending = begin(method, path, headers, start);
    const [response] = await once(sending, 'response');
    sending.destroy();
    expect([response.statusCode, stored()]).toEqual([status, 0]);
  });

  it('hangs up on a refused client that goes on sending', async () => {
    const sending = begin('POST', '/guarded', MULTIPART, 'x');
    const timer = setInterval(() => sending.write('x'), 20);
    const [response] = await once(sending, 'response');
    await new Promise((resolve) => sending.socket!.on('close', resolve));
    clearInterval(timer);
    expect(response.statusCode).toBe(403);
  });

  it('keeps the file for a reply that streams from it', async () => {
    const request = { body: form(hello), headers: MULTIPART };
    expect((await app.send('POST /echo', request)).text).toBe('hello');
    expect((await app.send('POST /lines', request)).json).toEqual([{ pages: 0 }, { pages: 5 }]);
  });

  it('gives the file again to an interceptor that retries', async () => {
    const reply = await app.send('POST /retried', { body: form(file('scan', 'a', 'twice')), headers: MULTIPART });
    expect([reply.json.content, tries]).toEqual(['twice', 2]);
  });

  it('takes a raw body as a file, with its name', async () => {
    const headers = { ...BINARY, 'content-disposition': `attachment; filename*=utf-8''%C3%A9.bin` };
    const { json } = await app.send('PUT /blobs', { body: '{"a":1}', headers });
    expect(json).toMatchObject({ file: { name: 'é.bin', size: 7 }, content: '{"a":1}' });
  });

  it('takes a raw body that states no type', async () => {
    const { json } = await app.send('PUT /blobs', { body: 'x', headers: { 'content-type': undefined } });
    expect(json.file.type).toBe('application/octet-stream');
  });

  it('asks for a raw body that is missing', async () => {
    const { json } = await app.send('PUT /blobs', { body: '', headers: BINARY });
    expect(json.violations).toMatchObject([{ type: 'isDefined', pointer: '#' }]);
  });

  it('holds the limit after unpacking', async () => {
    const put = (size) =>
      app.send('PUT /blobs', {
        body: gzipSync(Buffer.alloc(size)),
        headers: { ...BINARY, 'content-encoding': 'gzip' },
      });
    expect([(await put(100_000)).json.file.size, (await put(5_000_000)).status]).toEqual([100_000, 413]);
  });

  it('gives a Buffer field the bytes, within the body limit', async () => {
    const put = (body) => app.send('PUT /keys', { body, headers: BINARY });
    expect((await put(Buffer.from([0xff, 0xfe, 0]))).json).toEqual({ hex: 'fffe00' });
    expect((await put(Buffer.alloc(50_001))).status).toBe(413);
  });
});
