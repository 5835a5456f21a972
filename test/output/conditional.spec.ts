import { Api, assertVersion, FromIfMatch, Reply } from 'nest-command-api';
import { createTestClient } from 'nest-command-api/testing';
import { ADAPTERS, handlerFor, useApp } from '../support/app.js';
import { route, Row, stored } from './support.js';

class Counted {
  @FromIfMatch() expected?: number;
}

class Timed {
  @FromIfMatch({ required: false }) expected?: Date;
}

@Api.Put('/text')
class Worded {
  constructor(@FromIfMatch() readonly expected?: string) {}
}

const ODD_VERSION = 'a "b", c; é%41';

describe.each(ADAPTERS)('conditional requests on %s', (adapter) => {
  let name = 'first';
  let seen: unknown[] = [];
  const produces = ['application/json', 'text/csv'];
  const api = useApp(adapter, {
    providers: [
      route('GET /hashed', { returns: Row, etag: true }, () => stored(1, name)),
      route(
        'GET /row',
        { returns: Row, etag: 'id', produces },
        () => new Reply(stored(7), { headers: { 'cache-control': 'private' } }),
      ),
      route(
        'PUT /row',
        { returns: Row, etag: 'id' },
        ({ expected }) => (seen.push(expected), assertVersion(7, expected), stored(8)),
        Counted,
      ),
      route(
        'PUT /time',
        {},
        ({ expected }) => (seen.push(expected), new Reply(undefined, { version: new Date(5) })),
        Timed,
      ),
      handlerFor(Worded, ({ expected }) => (seen.push(expected), new Reply(undefined, { version: ODD_VERSION }))),
    ],
  });
  beforeEach(() => (seen = []));
  const read = (line, tag, accept?) => api.send(line, { headers: { 'if-none-match': tag, accept } });
  const write = (path, tag) => api.send(`PUT ${path}`, { headers: { 'if-match': tag } });

  it('answers 304 until the hashed body changes', async () => {
    const { etag } = (await api.send('GET /hashed')).headers;
    expect((await read('GET /hashed', etag)).status).toBe(304);
    name = 'second';
    expect((await read('GET /hashed', etag)).json.name).toBe('second');
  });

  it.each(['"7"', 'W/"7"', '"1", "7"', '*'])(
    'answers If-None-Match: %s with 304 and the headers for caches',
    async (tag) => {
      const { status, headers, text } = await read('GET /row', tag);
      expect([status, text, headers['content-type']]).toEqual([304, '', undefined]);
      expect(headers).toMatchObject({ etag: '"7"', vary: 'Accept', 'cache-control': 'private' });
      expect((await read('HEAD /row', tag)).status).toBe(304);
    },
  );

  it('sends the body for another version, for another media type, and after a write', async () => {
    expect((await read('GET /row', '"77"')).status).toBe(200);
    expect((await read('GET /row', '"7"', 'text/csv')).headers.etag).toBe('"7;text/csv"');
    expect((await api.send('PUT /row', { headers: { 'if-match': '*', 'if-none-match': '"8"' } })).status).toBe(200);
  });

  it.each([
    ['"7"', 200, [7]],
    ['7', 200, [7]],
    ['"7;text/csv"', 200, [7]],
    ['W/"6", "7", "other"', 200, [7]],
    ['*', 200, [undefined]],
    ['"6"', 412, [6]],
    ['W/"7"', 412, []],
    ['"07"', 412, []],
    ['"abc"', 412, []],
    ['""', 412, []],
    ['"7', 412, []],
    ['"6", "7"', 400, []],
    [undefined, 428, []],
    ['', 428, []],
  ])('answers If-Match: %s with %i', async (tag, status, versions) => {
    expect([(await write('/row', tag)).status, seen]).toEqual([status, versions]);
  });

  it('gets any version from the test kit as it was given', async () => {
    await (await createTestClient(api.app)).send(Worded, { expected: ODD_VERSION });
    expect(seen.at(-1)).toBe(ODD_VERSION);
  });

  it('gives a long body its length and its tag, also for HEAD', async () => {
    name = 'é'.repeat(20_000);
    const [whole, head] = [await api.send('GET /hashed'), await api.send('HEAD /hashed')];
    expect(whole.json.name).toBe(name);
    expect(head.headers).toMatchObject({ 'content-length': '40018', etag: whole.headers.etag });
    expect((await read('GET /hashed', whole.headers.etag)).status).toBe(304);
  });

  it('gives the handler back the very version that an ETag was made from', async () => {
    await write('/time', (await write('/time', undefined)).headers.etag);
    await write('/text', (await write('/text', '*')).headers.etag);
    expect(seen).toEqual([undefined, new Date(5), undefined, ODD_VERSION]);
  });
});
