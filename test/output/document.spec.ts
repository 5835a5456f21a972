import { StreamableFile } from '@nestjs/common';
import { Validator } from '@seriousme/openapi-schema-validator';
import { setupApiDocs, cursorPageOf, CursorQuery, FromIfMatch, pageOf, PageQuery } from 'nest-command-api';
import { startApp, useApp } from '../support/app.js';
import { route, Row } from './support.js';

class Counted {
  @FromIfMatch() expected?: number;
}

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const served = (line, options, Base?) => route(line, options, () => undefined, Base);

describe('replies in the document', () => {
  let document;
  useApp('fastify', {
    setup: (app) => (document = setupApiDocs(app)),
    providers: [
      served('GET /a', { returns: pageOf(Row), produces: ['application/json', 'text/csv'] }, PageQuery()),
      served('GET /b', { returns: pageOf(Row) }, PageQuery({ maxItemsPerPage: 10 })),
      served('GET /feed', { returns: cursorPageOf(Row) }, CursorQuery()),
      served('GET /live', { returns: [Row], produces: ['text/event-stream', 'application/x-ndjson'] }),
      served('GET /row', { returns: Row, etag: 'id' }),
      served('PUT /row', { returns: Row, statuses: [200, 201], replyHeaders: { Location: 'Its URL.' } }, Counted),
      served('GET /away', { statuses: [303, 308] }),
      served('GET /file', { returns: StreamableFile, produces: 'application/pdf' }),
    ],
  });
  const at = (path, method = 'get') => document.paths[path][method];

  it('is valid', async () => expect(await new Validator().validate(document)).toEqual({ valid: true }));

  it('has one concrete page schema for each item class', () => {
    const { schemas } = document.components;
    expect(
      Object.keys(schemas)
        .filter((name) => name.startsWith('Row'))
        .sort(),
    ).toEqual(['Row', 'RowCursorPage', 'RowPage']);
    expect(schemas.RowPage.properties.items).toEqual({ type: 'array', items: ref('Row') });
    expect(schemas.RowCursorPage.required).toEqual(['items', 'nextCursor']);
    expect(at('/b').responses[200].content['application/json'].schema).toEqual(ref('RowPage'));
  });

  it("states a page's ceiling, its headers and its CSV columns", () => {
    const size = at('/b').parameters.find(({ name }) => name === 'itemsPerPage');
    expect(size).toMatchObject({ in: 'query', required: false, schema: { type: 'integer', default: 10, maximum: 10 } });
    const { headers, content } = at('/a').responses[200];
    expect(Object.keys(headers)).toEqual(['Link', 'X-Total-Count']);
    expect(content['text/csv'].schema.description).toContain('id, name');
    expect(at('/a').responses[406]).toBeDefined();
  });

  it('names the item of a stream', () => {
    const { content } = at('/live').responses[200];
    expect(Object.keys(content)).toEqual(['text/event-stream', 'application/x-ndjson']);
    for (const { schema } of Object.values<any>(content)) expect(schema.items).toEqual(ref('Row'));
  });

  it('describes conditional requests', () => {
    expect(at('/row').parameters).toMatchObject([{ name: 'If-None-Match', in: 'header', required: false }]);
    expect(at('/row').responses[304]).toEqual({ description: 'Not Modified', headers: { ETag: expect.anything() } });
    const { parameters, responses } = at('/row', 'put');
    expect(parameters).toMatchObject([{ name: 'If-Match', in: 'header', required: true, schema: { type: 'string' } }]);
    expect(Object.keys(responses)).toEqual(expect.arrayContaining(['200', '201', '412', '428']));
    expect(responses[201].headers.Location.description).toBe('Its URL.');
  });

  it('describes redirects and files', () => {
    expect(Object.keys(at('/away').responses)).toEqual(['303', '308', '500']);
    expect(at('/away').responses[303]).toEqual({ description: 'See Other', headers: { Location: expect.anything() } });
    expect(Object.keys(at('/file').responses[200].content)).toEqual(['application/pdf']);
  });
});

it('stops the boot for every reply that could not be given', async () => {
  class ManyVersions {
    @FromIfMatch() expected: Row;
  }
  const providers = [
    served('GET /a', { returns: Row, produces: 'application/xml' }),
    served('GET /b', { produces: 'csv' }),
    served('GET /c', { returns: Row, etag: 'version' }),
    served('GET /d', { returns: StreamableFile, etag: true }),
    served('GET /e', { returns: pageOf(Row) }),
    served('PUT /f', {}, ManyVersions),
  ];
  const { message } = await startApp('express', { providers }).catch((error) => error);
  expect(message).toContain('GET_a: nothing can write its result as application/xml');
  expect(message).toContain('GET_b: "produces" must list media types');
  expect(message).toContain('GET_c: "etag" names version');
  expect(message).toContain('GET_d: a file is streamed');
  expect(message).toContain('GET_e: it returns a page, but has no "page"');
  expect(message).toContain('PUT_f.expected: If-Match gives one version');
});
