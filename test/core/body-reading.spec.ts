import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { IsInt, IsObject, IsOptional, IsString } from 'class-validator';
import { Api } from 'nest-command-api';
import { ADAPTERS, handlerFor, useApp } from '../support/app.js';

@Api.Post('/notes')
class AddNote {
  @IsOptional() @IsString() text?: string;
  @IsOptional() @IsObject() data?: object;
  @IsOptional() @IsInt({ each: true }) marks?: number[];
}

const JSON_TEXT = '{"text":"café €"}';
const nested = (levels) => `{"data":${'{"a":'.repeat(levels - 1)}1${'}'.repeat(levels)}`;

describe.each(ADAPTERS)('reading a body on %s', (adapter) => {
  const api = useApp(adapter, { providers: [handlerFor(AddNote)] });
  const post = (body, headers = {}) => api.send('POST /notes', { body, headers });

  it.each([
    ['a type in upper case', JSON_TEXT, { 'content-type': 'Application/JSON; Charset="UTF-8"' }],
    ['a +json type', JSON_TEXT, { 'content-type': 'application/merge-patch+json' }],
    ['a byte-order mark', `\ufeff${JSON_TEXT}`, {}],
    ['UTF-16 with a mark', Buffer.from(`\ufeff${JSON_TEXT}`, 'utf16le'), {}],
    ['big-endian UTF-16', Buffer.from(`\ufeff${JSON_TEXT}`, 'utf16le').swap16(), {}],
    [
      'a declared charset',
      Buffer.from('{"text":"caf\xe9 \x80"}', 'latin1'),
      { 'content-type': 'application/json; charset=windows-1252' },
    ],
    ['gzip', gzipSync(JSON_TEXT), { 'content-encoding': 'gzip' }],
    ['deflate', deflateSync(JSON_TEXT), { 'content-encoding': 'deflate' }],
    ['br', brotliCompressSync(JSON_TEXT), { 'content-encoding': 'br' }],
    ['chunks', JSON_TEXT, { 'content-length': undefined, 'transfer-encoding': 'chunked' }],
  ])('takes %s', async (_name, body, headers) => {
    expect((await post(body, headers)).json.text).toBe('café €');
  });

  it.each([[undefined], [''], [' \r\n']])('takes the empty body %j as {}', async (body) => {
    expect(await post(body)).toMatchObject({ status: 201, json: { $: 'AddNote' } });
  });

  it.each([
    ['cut-off JSON', '{"text":"hunter2', {}, 'not valid JSON'],
    ['a list', '[]', {}, 'object'],
    ['null', 'null', {}, 'object'],
    ['a string', '"hunter2"', {}, 'object'],
    ['undeclared Latin-1', Buffer.from('{"text":"caf\xe9"}', 'latin1'), {}, 'UTF-8'],
    ['UTF-16 without a mark', Buffer.from('{"text":"a"}', 'utf16le'), {}, 'UTF-8'],
    ['broken gzip', 'hunter2', { 'content-encoding': 'gzip' }, 'gzip'],
    ['65 levels', nested(65), {}, '64'],
    ['100,000 levels', nested(100_000), {}, '64'],
  ])('cannot map %s', async (_name, body, headers, cause) => {
    const { json, text } = await post(body, headers);
    expect(json).toMatchObject({ status: 400, title: 'Unable to map request to command' });
    expect(json.detail).toContain(cause);
    expect(text).not.toContain('hunter2');
  });

  it('takes 64 levels', async () => expect((await post(nested(64))).status).toBe(201));

  it.each([
    [{ 'content-type': 'text/plain' }],
    [{ 'content-type': 'application/x-www-form-urlencoded' }],
    [{ 'content-type': 'nonsense' }],
    [{ 'content-type': undefined }],
    [{ 'content-type': 'application/json; charset=klingon' }],
    [{ 'content-encoding': 'zip' }],
  ])('answers 415 to %j', async (headers) => {
    expect((await post(JSON_TEXT, headers)).json.status).toBe(415);
  });

  it('takes 1 MiB and no more, after unpacking too', async () => {
    const sized = (bytes) => `{"text":"${'a'.repeat(bytes - 11)}"}`;
    expect((await post(sized(2 ** 20))).status).toBe(201);
    expect((await post(sized(2 ** 20 + 1))).json.status).toBe(413);
    expect((await post(gzipSync(sized(2 ** 20 + 1)), { 'content-encoding': 'gzip' })).json.status).toBe(413);
  });

  it('stops at 100 violations', async () => {
    expect((await post({ marks: Array(5000).fill('x') })).json.violations).toHaveLength(100);
  });
});
