import { Controller, Get, Module } from '@nestjs/common';
import {
  ApiExcludeController,
  ApiExcludeEndpoint,
  ApiProperty,
  DocumentBuilder,
  PartialType,
  SwaggerModule,
} from '@nestjs/swagger';
import { IsBoolean, IsInt, IsOptional, IsString } from 'class-validator';
import { Api, Areas, createApiDocument, FromQuery, OnOperation, setupApiDocs, Undocumented } from 'nest-command-api';
import { ADAPTERS, handlerFor, useApp } from '../support/app.js';
import { expectValid, operationsOf } from './support.js';

class Audit {
  @IsString() editor!: string;
}

class User {
  @IsString() name!: string;
  @Areas('admin') @ApiProperty() audit!: Audit;
  @Undocumented() @IsInt() shard!: number;
  @Undocumented() passwordHash!: string;
}

class UserFields {
  @IsString() name!: string;
  @Areas('admin') @IsBoolean() locked!: boolean;
}

@Api.Patch('/users/{id}', { returns: User })
class UpdateUser extends PartialType(UserFields) {
  @IsInt() id!: number;
  @Undocumented() @FromQuery() @IsOptional() @IsBoolean() debug?: boolean;
}

@Api.Delete('/users-archive', { tags: ['archive'] })
@Areas('admin', 'support')
class ClearArchive {}

@Api.Get('/ping')
@Undocumented()
class Ping {}

@Api.Get('/pong')
@ApiExcludeController()
class Pong {}

@Api.Get('/pang')
@OnOperation(ApiExcludeEndpoint())
class Pang {}

@Controller('health')
class HealthController {
  @Get() check() {}
  @Get('deep') @Areas('admin') deep() {}
}

@Module({ controllers: [HealthController], providers: [ClearArchive, Ping, Pong, Pang].map((it) => handlerFor(it)) })
class OperationsModule {}

const stored = { name: 'Ann', audit: { editor: 'Bo' }, shard: 3, passwordHash: 'x' };

describe.each(ADAPTERS)('areas on %s', (adapter) => {
  const running = useApp(adapter, {
    imports: [OperationsModule],
    providers: [handlerFor(UpdateUser, () => stored)],
    setup(app) {
      setupApiDocs(app, { area: 'admin', title: 'Administration' });
      setupApiDocs(app);
    },
  });
  const documentAt = async (path) => (await running.send(`GET ${path}-json`)).json;
  const shown = (options) => operationsOf(createApiDocument(running.app, options)).sort();
  const fieldsOf = (document, name) => Object.keys(document.components.schemas[name].properties);

  it('keep marked operations, fields and their schemas out of other documents', async () => {
    const plain = SwaggerModule.createDocument(running.app, new DocumentBuilder().build());
    for (const document of [await documentAt('/docs'), plain]) {
      expect(operationsOf(document).sort()).toEqual(['get /health', 'patch /users/{id}']);
      expect(JSON.stringify(document)).not.toMatch(/audit|locked|shard|debug|passwordHash/i);
    }
  });

  it('show them in their own, beside all that is not marked', async () => {
    const admin = await documentAt('/docs/admin');
    await expectValid(admin, '3.1');
    expect(operationsOf(admin).sort()).toEqual([
      'delete /users-archive',
      'get /health',
      'get /health/deep',
      'patch /users/{id}',
    ]);
    expect([fieldsOf(admin, 'User'), fieldsOf(admin, 'UpdateUser')]).toEqual([
      ['name', 'audit'],
      ['name', 'locked'],
    ]);
    expect(shown({ area: 'support' })).toEqual(['delete /users-archive', 'get /health', 'patch /users/{id}']);
  });

  it('each have a Swagger UI', async () => {
    expect((await running.send('GET /docs/admin')).text).toContain('<title>Administration</title>');
    expect((await running.send('GET /docs/admin/swagger-ui.css')).status).toBe(200);
    expect((await running.send('GET /docs/swagger-ui-init.js')).text).not.toContain('clearArchive');
  });

  it('change nothing about what is served, and make no property a field', async () => {
    expect((await running.send('GET /ping')).status).toBe(200);
    expect((await running.send('PATCH /users/1', { body: { locked: 1 } })).status).toBe(400);
    expect((await running.send('PATCH /users/1', { body: {} })).json).toEqual({ ...stored, passwordHash: undefined });
  });

  it.each([
    [{ paths: ['/users'] }, ['patch /users/{id}']],
    [{ paths: [/archive$/, 'health/deep'] }, ['delete /users-archive', 'get /health/deep']],
    [{ tags: ['archive', 'users'] }, ['delete /users-archive', 'patch /users/{id}']],
    [{ modules: [OperationsModule] }, ['delete /users-archive', 'get /health', 'get /health/deep']],
    [{ modules: [OperationsModule], tags: ['archive', 'users'] }, ['delete /users-archive']],
  ])('can be chosen by %j', (include, expected) => {
    expect(shown({ area: 'admin', include })).toEqual(expected);
  });

  it('hold no schema that only other operations use', async () => {
    const document = createApiDocument(running.app, { area: 'admin', include: { tags: ['archive'] } });
    await expectValid(document, '3.1');
    expect(Object.keys(document.components!.schemas!)).toEqual(['ProblemDetails']);
  });

  it('are all in the document that includes what is hidden', () => {
    expect(shown({ includeUndocumented: true })).toHaveLength(7);
    expect(fieldsOf(createApiDocument(running.app, { includeUndocumented: true }), 'User').sort()).toEqual([
      'audit',
      'name',
      'shard',
    ]);
  });
});
