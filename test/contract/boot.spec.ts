import { Injectable } from '@nestjs/common';
import { Command } from '@nestjs/cqrs';
import { IsString } from 'class-validator';
import {
  createApiDocument,
  FromHeader,
  MediaTypeResponder,
  OperationExtension,
  Reply,
  ServedOperations,
} from 'nest-command-api';
import { ContractModule, Implements, VndErrorFormat } from 'nest-command-api/contract';
import { createTestClient } from 'nest-command-api/testing';
import { ADAPTERS, handlerFor, startApp, useApp } from '../support/app.js';
import { echoing, implementing } from './echo.js';
import { documentOf, json, ref, responses, useFiles } from './files.js';

const write = useFiles();
const LIBRARY = 'test/contract/library.yaml';
const start = (options, ...providers) => startApp('fastify', { imports: [ContractModule.forRoot(options)], providers });

describe('the boot stops', () => {
  it('at an unknown operationId, and names a similar one', async () => {
    await expect(start({ document: LIBRARY }, implementing('list_books'))).rejects.toThrow(
      /Echo: there is no operation "list_books" in .*library\.yaml\. Did you mean "listBooks"/,
    );
  });

  it('at two classes for one operation', async () => {
    await expect(
      start({ document: LIBRARY }, implementing('getBook'), implementing('GET /books/{id}')),
    ).rejects.toThrow(/implements "GET \/books\/\{id\}" too/);
  });

  it('at a missing handler, under "strict"', async () => {
    await expect(start({ document: LIBRARY, strict: true })).rejects.toThrow(
      /addBook \(POST \/books\) has no handler[^]*lendBook/,
    );
  });

  it('at @Implements with no ContractModule', async () => {
    await expect(startApp('fastify', { providers: [implementing('getBook')] })).rejects.toThrow(
      /Echo: @Implements needs its document/,
    );
  });

  it('at a field that the document does not have, or would fill from elsewhere', async () => {
    @Implements('getBook')
    class GetBook extends Command<unknown> {
      @IsString() isbn: string;
      @FromHeader('x-id') id: number;
    }
    const boot = start({ document: LIBRARY }, handlerFor(GetBook));
    await expect(boot).rejects.toThrow(/GetBook\.isbn: its document has no such field/);
    await expect(boot).rejects.toThrow(/GetBook\.id: its document says how/);
  });

  it('at an extension that changes an operation, which would lose its guard', async () => {
    @Injectable()
    class Accepting extends OperationExtension {
      rewrite(declaration) {
        return [{ ...declaration, options: { ...declaration.options, status: 202 } }];
      }
    }
    await expect(start({ document: LIBRARY }, Accepting)).rejects.toThrow(/AddBook: its document says how it answers/);
  });

  it('at a broken document, and at an unknown option', async () => {
    await expect(start({ document: write({ 'api.yaml': 'openapi: 3.1.0\npaths: {}' }) })).rejects.toThrow(
      /api\.yaml.*'info'/,
    );
    await expect(start({ document: LIBRARY, stict: true })).rejects.toThrow('there is no option stict');
  });
});

describe('several documents', () => {
  const version = (url, property) =>
    documentOf(
      { '/item': { get: { operationId: 'getItem', responses: { 200: { description: 'OK', ...json(ref('Item')) } } } } },
      {
        servers: [{ url }],
        components: { schemas: { Item: { properties: { [property]: {} } }, Violation: { type: 'string' } } },
      },
    );
  const document = [write({ 'v1.json': version('/v1', 'a') }), write({ 'v2.json': version('/v2', 'b') })];
  const answer = () => ({ a: 1, b: 2 });

  it('are served side by side, each with its own schemas', async () => {
    const { app, send, close } = await start(
      { document },
      ...['v1', 'v2'].map((contract) => implementing('getItem', answer, { contract })),
    );
    const replies = [(await send('GET /v1/item')).json, (await send('GET /v2/item')).json];
    const { paths, components } = createApiDocument(app);
    await close();
    expect(replies).toEqual([{ a: 1 }, { b: 2 }]);
    expect(paths['/v2/item'].get).toMatchObject({ operationId: 'getItem2', responses: { 200: json(ref('Item2')) } });
    expect(components.schemas).toMatchObject({ Item: { properties: { a: {} } }, Item2: { properties: { b: {} } } });
  });

  it('need the name of the document for an id that they share', async () => {
    await expect(start({ document }, implementing('getItem'))).rejects.toThrow("Add { contract: 'v1' }");
  });

  it('can each have options, and a base path of their own', async () => {
    const imports = [
      ContractModule.forRoot({ document: document[0], basePath: '/' }),
      ContractModule.forRootAsync({ useFactory: async () => ({ document: document[1], basePath: 'next' }) }),
    ];
    const { app, close } = await startApp('express', { imports, setup: (it) => it.setGlobalPrefix('api') });
    const paths = app.get(ServedOperations).all.flatMap((route) => route.paths());
    await close();
    expect(paths.sort()).toEqual(['/api/item', '/api/next/item']);
  });
});

it("describes an operation's fields in JSON Schema that stands alone", async () => {
  const { app, close } = await start({ document: LIBRARY });
  const route = app.get(ServedOperations).all.find(({ operation }) => operation.operationId === 'addBook');
  const { inputs, result, definitionsFor } = route.jsonSchemas();
  await close();
  const text = JSON.stringify([inputs, definitionsFor({ allOf: inputs })]);
  expect(inputs[0]).toMatchObject({ type: 'string', minLength: 1 });
  expect(text).toContain('"born"');
  expect(text).not.toMatch(/components|readOnly/);
  expect(JSON.stringify([result, definitionsFor(result)])).not.toContain('purchasePrice');
});

describe.each(ADAPTERS)('replies on %s', (adapter) => {
  const described = (content) => ({ description: 'A reply', ...content });
  const having = (name) => ({ schema: { type: 'object', properties: { [name]: {} } } });
  const document = documentOf({
    '/two': {
      put: {
        responses: {
          200: described(json(having('a').schema)),
          201: described(json(having('b').schema)),
          204: described({}),
        },
      },
    },
    '/bare': { get: { responses: { 200: described({}) } } },
    '/text': { get: { responses: { 200: described({ content: { 'text/csv': { schema: { type: 'string' } } } }) } } },
    '/away': { get: { responses: { 302: described({}) } } },
    '/both': {
      get: {
        responses: {
          200: described({
            content: {
              'application/xml': having('a'),
              'application/yaml': having('a'),
              'application/json': having('a'),
            },
          }),
        },
      },
    },
  });
  @Injectable()
  class XmlResponder extends MediaTypeResponder {
    readonly mediaType = 'application/xml';
    respond({ a }, _context, status) {
      return { status, headers: { 'content-type': this.mediaType }, body: `<a>${a}</a>` };
    }
  }
  let result;
  const app = useApp(adapter, {
    imports: [ContractModule.forRoot({ document })],
    providers: [
      XmlResponder,
      ...['PUT /two', 'GET /bare', 'GET /text', 'GET /away', 'GET /both'].map((id) => implementing(id, () => result)),
    ],
  });
  const given = (value, line, accept?) => {
    result = value;
    return app.send(line, { headers: { accept } });
  };

  it('have the fields of their own status', async () => {
    expect(await given({ a: 1, b: 2 }, 'PUT /two')).toMatchObject({ status: 200, text: '{"a":1}' });
    expect(await given(new Reply({ a: 1, b: 2 }, { status: 201 }), 'PUT /two')).toMatchObject({
      status: 201,
      text: '{"b":2}',
    });
    expect((await given(undefined, 'PUT /two')).status).toBe(204);
    expect((await given(new Reply({}, { status: 202 }), 'PUT /two')).status).toBe(500);
  });

  it('have no body where the document has none', async () => {
    expect(await given({ secret: 1 }, 'GET /bare')).toMatchObject({ status: 200, text: '' });
    expect(await given(Reply.redirect('/there'), 'GET /away')).toMatchObject({
      status: 302,
      headers: { location: '/there' },
    });
  });

  it("have the document's media types, with the app's responders", async () => {
    expect(await given('a,b', 'GET /text')).toMatchObject({
      text: 'a,b',
      headers: { 'content-type': 'text/csv; charset=utf-8' },
    });
    expect((await given({ a: 1 }, 'GET /both')).text).toBe('{"a":1}');
    expect((await given({ a: 1 }, 'GET /both', 'application/xml')).text).toBe('<a>1</a>');
    expect((await given({ a: 1 }, 'GET /both', 'application/yaml')).status).toBe(406);
  });
});

describe.each(ADAPTERS)('vnd.error on %s', (adapter) => {
  const requestBody = json({ properties: { 'a/b': { type: 'array', items: { type: 'integer' } } } });
  const document = documentOf({ '/a': { post: { requestBody, responses } } });
  const failing = documentOf({ '/fail': { get: { responses } } });
  const fail = () => {
    throw new Error('the password is hunter2');
  };
  const running = useApp(
    adapter,
    echoing(
      document,
      {},
      {
        imports: [ContractModule.forRoot({ document: failing })],
        providers: [VndErrorFormat, implementing('GET /fail', fail)],
      },
    ),
  );

  it('embeds each violation with its path, and matches the document', async () => {
    const api = await createTestClient(running.app);
    expect(await api.request('POST /a', { body: { 'a/b': ['x'] } })).toMatchObject({
      status: 400,
      headers: { 'content-type': expect.stringMatching(/^application\/vnd\.error\+json/) },
      body: { message: 'Validation failed', total: 1, _embedded: { errors: [{ path: '/a~1b/0', in: 'body' }] } },
    });
  });

  it('gives the logref under which a failure is logged, and tells nothing else', async () => {
    const { status, json: body, text } = await running.send('GET /fail');
    expect([status, body.logref]).toEqual([500, expect.stringMatching(/^urn:uuid:/)]);
    expect(running.logs.find((line) => line.includes(body.logref))).toContain('hunter2');
    expect(text).not.toContain('hunter2');
  });
});
