import { ApiProperty } from '@nestjs/swagger';
import { IsInt, IsOptional, IsString } from 'class-validator';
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

describe('bodyKey', () => {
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
