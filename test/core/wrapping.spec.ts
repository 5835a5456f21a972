import { Readable } from 'node:stream';
import { ApiProperty } from '@nestjs/swagger';
import { IsBoolean, IsInt, IsOptional, IsString } from 'class-validator';
import { Api, createApiDocument, FromBody } from 'nest-command-api';
import { ADAPTERS, handlerFor, pathsOf, startApp, useApp } from '../support/app.js';

@Api.Put('/users/{id}', { bodyKey: 'user' })
class UpdateUser {
  @IsInt() id!: number;
  @IsOptional() @IsString() name?: string;
  @ApiProperty({ required: false }) points?: bigint;
}

@Api.Put('/tags', { bodyKey: 'tags' })
class SetTags {
  @FromBody() @IsString({ each: true }) names!: string[];
}

const providers = [handlerFor(UpdateUser), handlerFor(SetTags)];

describe.each(ADAPTERS)('a body under a key, on %s', (adapter) => {
  const app = useApp(adapter, { providers });

  it('binds what is under the key, and nothing beside it', async () => {
    const { json } = await app.send('PUT /users/1', {
      body: '{"name":"No","user":{"id":2,"points":9007199254740993}}',
    });
    expect(json).toEqual({ $: 'UpdateUser', id: 1, points: 'bigint 9007199254740993' });
  });

  it('begins the path of a violation with the key', async () => {
    const { json } = await app.send('PUT /users/x', { body: { user: { name: 1 } } });
    expect(json.violations).toMatchObject([
      { in: 'path', propertyPath: 'id' },
      { in: 'body', propertyPath: 'user.name', pointer: '#/user/name' },
    ]);
  });

  it.each([undefined, { name: 'Ada' }, { user: null }, { user: [] }, { user: 'Ada' }])(
    'refuses %j, though every field is optional',
    async (body) => {
      const reply = await app.send('PUT /users/1', { body });
      expect([reply.status, pathsOf(reply)]).toEqual([400, ['user']]);
    },
  );

  it('gives a FromBody field all that is under the key', async () => {
    expect((await app.send('PUT /tags', { body: { tags: ['a'] } })).json.names).toEqual(['a']);
    expect((await app.send('PUT /tags', { body: ['a'] })).json.title).toBe('Unable to map request to command');
  });
});

describe('the key of a body or a result', () => {
  const app = useApp('express', { providers, options: { unknownKeys: 'refuse' } });

  it('refuses unknown keys beside it and under it', async () => {
    expect(pathsOf(await app.send('PUT /users/1', { body: { a: 1, user: { b: 1 } } }))).toEqual(['a', 'user.b']);
  });

  it('is in the document', async () => {
    const { paths }: any = await createApiDocument(app.app, { title: 'Users' });
    expect(paths['/tags'].put.requestBody.content['application/json'].schema).toMatchObject({
      properties: { tags: { type: 'array' } },
      required: ['tags'],
    });
  });

  it.each([
    ['Get', { bodyKey: 'user' }, 'no field is in the body'],
    ['Post', { bodyKey: '' }, '"bodyKey" must be a name'],
    ['Get', { resultKey: 'user', produces: 'text/plain' }, 'Drop "resultKey"'],
    ['Post', { bodyKey: 'user', consumes: ['application/x-www-form-urlencoded'] }, 'only JSON can be wrapped'],
  ])('stops the boot on %s with %j', async (method, options, message) => {
    const route = Api[method]('/users', options);
    @route
    class Faulty {
      @IsString() name!: string;
    }
    await expect(startApp('express', { providers: [handlerFor(Faulty)] })).rejects.toThrow(message);
  });
});

class Tag {
  @IsString() name!: string;
}

@Api.Get('/tags', { returns: [Tag], resultKey: 'tags', produces: ['application/json', 'text/csv'] })
class ListTags {
  @IsBoolean() streamed: boolean = false;
}

describe.each(ADAPTERS)('a result under a key, on %s', (adapter) => {
  const rows = [{ name: 'a', secret: 1 }, { name: 'b' }];
  const app = useApp(adapter, {
    providers: [handlerFor(ListTags, ({ streamed }) => (streamed ? Readable.from(rows) : rows))],
  });

  it.each(['GET /tags', 'GET /tags?streamed=true'])('wraps the filtered result of %s', async (line) => {
    expect((await app.send(line)).text).toBe('{"tags":[{"name":"a"},{"name":"b"}]}');
  });

  it('leaves other media types bare', async () => {
    expect((await app.send('GET /tags', { headers: { accept: 'text/csv' } })).text).toBe('name\r\na\r\nb\r\n');
  });
});
