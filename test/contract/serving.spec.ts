import { StreamableFile } from '@nestjs/common';
import { Command, Query } from '@nestjs/cqrs';
import { Validator } from '@seriousme/openapi-schema-validator';
import { MaxLength } from 'class-validator';
import { Api, FromClaim, Problem, Reply, setupApiDocs, Upload } from 'nest-command-api';
import { JwtAuthModule, Public, TokenService } from 'nest-command-api/auth';
import { ContractModule, Implements } from 'nest-command-api/contract';
import { createTestClient, ReplyMismatchError } from 'nest-command-api/testing';
import { ADAPTERS, handlerFor, pathsOf, useApp } from '../support/app.js';

@Implements('listBooks')
class ListBooks extends Query<unknown> {}

@Implements('getBook')
class GetBook extends Query<unknown> {
  constructor(readonly id: number) {
    super();
  }
}

@Implements('addBook')
class AddBook extends Command<unknown> {}

class AddOwnBook extends AddBook {
  @FromClaim('sub') librarian: string;
  @MaxLength(20) title: string;
}

@Implements('DELETE /books/{id}')
class RemoveBook extends Command<unknown> {}

@Implements('uploadCover')
class UploadCover extends Command<unknown> {}

@Implements('getCover')
class GetCover extends Query<unknown> {}

@Public()
@Api.Get('/v2/books/count')
class CountBooks extends Query<unknown> {}

@Problem({ status: 409, title: 'Title taken' })
class TitleTaken extends Error {}

describe.each(ADAPTERS)('a contract served on %s', (adapter) => {
  const books = new Map<number, object>([
    [1, { id: 1, title: 'Emma', purchasePrice: 3, shelf: 'B4', authors: [{ name: 'Austen', secret: 1 }] }],
    [9, { id: 9 }],
  ]);
  let received, cover;
  const noting = (answer) => (message) => answer((received = message));
  const running = useApp(adapter, {
    imports: [
      JwtAuthModule.forRoot({ keys: [{ alg: 'HS256', secret: 'k3Jx9qLm2VzR7tYw4BnC8dFg5HsA6pEu' }] }),
      ContractModule.forRoot({ document: 'test/contract/library.yaml' }),
    ],
    providers: [
      handlerFor(
        ListBooks,
        noting(async function* () {
          yield books.get(1);
        }),
      ),
      handlerFor(
        GetBook,
        noting(({ id }) => books.get(id)),
      ),
      handlerFor(
        AddOwnBook,
        noting((book) => {
          if (book.title === 'Emma') throw new TitleTaken();
          return new Reply({ ...book, id: 2 }, { location: '/v2/books/2' });
        }),
      ),
      handlerFor(RemoveBook, ({ id }) => books.get(id)),
      handlerFor(
        UploadCover,
        noting(async ({ image }) => void (cover = await image.bytes())),
      ),
      handlerFor(GetCover, () => new StreamableFile(cover)),
      handlerFor(CountBooks, () => ({ count: books.size })),
    ],
    setup: (app) => setupApiDocs(app),
  });
  const signed = async (scope = 'books:write') => ({
    authorization: `Bearer ${await running.app.get(TokenService).issue({ sub: 'u1', scope })}`,
  });
  const write = async (line, body?, headers = {}) =>
    running.send(line, { body, headers: { ...(await signed()), ...headers } });

  it('binds converted parameters and defaults to the class, under the base path', async () => {
    expect((await running.send('GET /v2/books?tags=a,b')).status).toBe(200);
    expect(received).toBeInstanceOf(ListBooks);
    expect({ ...received }).toEqual({ limit: 20, tags: ['a', 'b'] });
    expect((await running.send('GET /books')).status).toBe(404);
  });

  it('sends only what the response declares, without writeOnly, from a stream too', async () => {
    const emma = { id: 1, title: 'Emma', authors: [{ name: 'Austen' }] };
    expect((await running.send('GET /v2/books/1')).json).toEqual(emma);
    expect((await running.send('GET /v2/books')).json).toEqual([emma]);
    expect(await write('DELETE /v2/books/1')).toMatchObject({ status: 204, text: '' });
  });

  it('answers 404 for no result, 405 for another method, and serves commands beside it', async () => {
    expect((await running.send('GET /v2/books/5')).status).toBe(404);
    expect((await running.send('PUT /v2/books')).status).toBe(405);
    expect((await running.send('GET /v2/books/count')).json).toEqual({ count: 2 });
  });

  it('drops readOnly and unknown keys, fills defaults, and binds a claim in a subclass', async () => {
    const reply = await write('POST /v2/books', {
      id: 7,
      title: 'Dune',
      subtitle: null,
      librarian: 'x',
      authors: [{ name: 'H', x: 1 }],
    });
    expect({ ...received }).toEqual({
      title: 'Dune',
      subtitle: null,
      format: 'paper',
      librarian: 'u1',
      authors: [{ name: 'H' }],
    });
    expect(reply).toMatchObject({ status: 201, headers: { location: '/v2/books/2' }, json: { id: 2 } });
  });

  it('reports all faults at once, as on a command route', async () => {
    const reply = await write('POST /v2/books', {
      format: 'scroll',
      purchasePrice: '3',
      authors: [{ born: '2023-02-31' }],
    });
    expect(reply.headers['content-type']).toMatch(/^application\/problem\+json/);
    expect(pathsOf(reply)).toEqual(['authors[0].born', 'authors[0].name', 'format', 'purchasePrice', 'title']);
    expect(reply.text).not.toContain('scroll');
    expect((await running.send('GET /v2/books?limit=0')).json.violations).toEqual([
      {
        in: 'query',
        propertyPath: 'limit',
        type: 'min',
        title: 'limit must not be less than 1',
        parameters: { min: 1 },
      },
    ]);
  });

  it("applies the class's own constraints after the document's", async () => {
    expect((await write('POST /v2/books', { title: 'x'.repeat(21) })).json.violations).toMatchObject([
      { type: 'maxLength' },
    ]);
  });

  it("keeps the module's limits and body rules", async () => {
    expect((await write('POST /v2/books', { title: 'x'.repeat(1 << 20) })).status).toBe(413);
    expect((await write('POST /v2/books', 'Dune', { 'content-type': 'text/plain' })).status).toBe(415);
    expect((await write('POST /v2/books', [])).json.title).toBe('Unable to map request to command');
  });

  it('takes a form', async () => {
    await write('POST /v2/books', 'title=Dune&purchasePrice=2.5&tags=a', {
      'content-type': 'application/x-www-form-urlencoded',
    });
    expect(received).toMatchObject({ title: 'Dune', purchasePrice: 2.5, tags: ['a'] });
  });

  it('takes a file, and sends one', async () => {
    const upload = async (image) => {
      const body = new FormData();
      body.set('width', '300');
      if (image) body.set('image', image);
      return (await fetch(`${running.url}/v2/books/1/cover`, { method: 'PUT', body, headers: await signed() })).status;
    };
    expect(await upload(new File(['PNG'], 'a.png', { type: 'image/png' }))).toBe(204);
    expect(received).toMatchObject({ id: 1, width: 300, image: { name: 'a.png', size: 3 } });
    expect(await running.send('GET /v2/books/1/cover')).toMatchObject({
      text: 'PNG',
      headers: { 'content-type': 'image/png' },
    });
    expect(await upload(new File(['GIF'], 'a.gif', { type: 'image/gif' }))).toBe(415);
    expect([await upload(undefined), await upload('text')]).toEqual([400, 400]);
  });

  it("guards by the document's security and scopes", async () => {
    expect((await running.send('POST /v2/books', { body: {} })).status).toBe(401);
    expect((await write('POST /v2/books', { title: 'Dune' }, await signed('books:read'))).status).toBe(403);
  });

  it('answers 501 behind the guard where there is no handler, and says so at boot', async () => {
    expect((await running.send('POST /v2/books/1:lend')).status).toBe(401);
    expect((await write('POST /v2/books/1:lend')).json).toMatchObject({ status: 501, title: 'Not Implemented' });
    expect(running.logs.filter((line) => line.startsWith('warn'))).toEqual([
      expect.stringMatching(/library\.yaml: .*501: lendBook \(POST \/books\/\{id\}:lend\)/),
    ]);
  });

  it('publishes the contract, with the problems added', async () => {
    const { json: document } = await running.send('GET /docs-json');
    expect(await new Validator().validate(document)).toEqual({ valid: true });
    expect(document).toMatchObject({ info: { title: 'Library', version: '2.1.0' }, tags: [{ name: 'books' }] });
    const { operationId, security, responses } = document.paths['/v2/books'].post;
    expect([operationId, security]).toEqual(['addBook', [{ oauth: ['books:write'] }]]);
    expect(Object.keys(responses)).toEqual(['201', '400', '401', '403', '406', '409', '413', '415', '500']);
    expect(Object.keys(responses[409].content)).toEqual(['application/problem+json']);
    expect(document.paths['/v2/books/{id}:lend'].post.responses).toHaveProperty('501');
    expect(document.components.schemas.Book.properties.id).toEqual({ type: 'integer', readOnly: true });
    expect(document.servers).toEqual([]);
  });

  it('is driven and checked by the test kit', async () => {
    const api = await createTestClient(running.app);
    const librarian = api.as({ id: 'u2', scopes: ['books:write'] });
    expect(await api.execute(ListBooks, { tags: ['a', 'b'] })).toHaveLength(1);
    expect(received.tags).toEqual(['a', 'b']);
    expect(await librarian.execute(AddOwnBook, { title: 'Dune' })).toEqual({ id: 2, title: 'Dune', format: 'paper' });
    expect((await librarian.send(AddOwnBook, { title: 'Emma' })).status).toBe(409);
    await librarian.execute(UploadCover, { id: 1, image: Upload.from('PNG', { type: 'image/png' }) });
    await expect(api.send(GetBook, { id: 9 })).rejects.toThrow(ReplyMismatchError);
  });
});
