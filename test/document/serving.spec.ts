import { Body, Controller, Module, Post, VERSION_NEUTRAL, VersioningType } from '@nestjs/common';
import { ApiProperty, DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import { IsInt, IsOptional, IsPositive, IsString, Length, Max, ValidateNested } from 'class-validator';
import { load } from 'js-yaml';
import { Api, createApiDocument, Problem, setupApiDocs } from 'nest-command-api';
import { JwtAuthModule, Public, Roles, Scopes } from 'nest-command-api/auth';
import { ADAPTERS, handlerFor, startApp, useApp } from '../support/app.js';
import { expectValid, jsonOf, operationsOf, ref } from './support.js';

@Problem({ status: 409, title: 'Name taken' })
class NameTaken extends Error {}

class Folder {
  @IsString() name!: string;
  @ApiProperty({ type: () => Folder, nullable: true }) parent!: Folder | null;
}

@Api.Post('/teams/{teamId}/folders', { summary: 'Create a folder', returns: Folder, throws: [NameTaken] })
@Roles('editor')
@Scopes('folders:write')
class CreateFolder {
  @IsInt() @IsPositive() teamId!: number;
  @Length(3, 50) name!: string;
  @IsOptional() @ValidateNested() @Type(() => Folder) parent?: Folder;
}

@Api.Get('/folders', { returns: [Folder], version: ['1', '2'] })
@Public()
class ListFolders {
  @IsInt() @Max(100) limit: number = 20;
}

const LegacyFolder = (() => {
  class Folder {
    @ApiProperty({ nullable: true }) label!: string;
  }
  return Folder;
})();

@Controller('legacy')
class LegacyController {
  @Post() create(@Body() _folder: any) {}
}
Reflect.defineMetadata('design:paramtypes', [LegacyFolder], LegacyController.prototype, 'create');

@Module({ providers: [handlerFor(ListFolders)] })
class ListModule {}

const definition = {
  imports: [ListModule, JwtAuthModule.forRoot({ keys: [{ alg: 'HS256', secret: 'x'.repeat(32) }] })],
  controllers: [LegacyController],
  providers: [handlerFor(CreateFolder)],
  setup(app) {
    app.setGlobalPrefix('api').enableVersioning({ type: VersioningType.URI, defaultVersion: '1' });
    setupApiDocs(app, {
      title: 'Folders',
      version: '2.0.0',
      contact: { email: 'api@example.com' },
      license: { name: 'MIT' },
      configure: (builder) => builder.setTermsOfService('https://example.com/terms').addServer('https://example.com'),
    });
  },
};

describe.each(ADAPTERS)('the docs on %s', (adapter) => {
  const running = useApp(adapter, definition);
  let document;
  beforeAll(async () => (document = (await running.send('GET /docs-json')).json));
  const create = () => document.paths['/api/v1/teams/{teamId}/folders'].post;

  it('are valid 3.1, with commands beside controllers, under prefix and version', async () => {
    await expectValid(document, '3.1');
    expect(operationsOf(document).sort()).toEqual([
      'get /api/v1/folders',
      'get /api/v2/folders',
      'post /api/v1/legacy',
      'post /api/v1/teams/{teamId}/folders',
    ]);
    expect(running.logs.filter((line) => /Duplicate|document has no/.test(line))).toEqual([]);
  });

  it('are the same as YAML', async () => {
    expect(load((await running.send('GET /docs-yaml')).text)).toEqual(document);
  });

  it('come with Swagger UI and its files', async () => {
    expect((await running.send('GET /docs')).text).toContain('<title>Folders</title>');
    expect((await running.send('GET /docs/swagger-ui.css')).status).toBe(200);
    expect((await running.send('GET /docs/swagger-ui-init.js')).text).toContain('createFolder');
  });

  it('say what the options and DocumentBuilder say', () => {
    expect(document.info).toEqual({
      title: 'Folders',
      version: '2.0.0',
      termsOfService: 'https://example.com/terms',
      contact: { email: 'api@example.com' },
      license: { name: 'MIT' },
    });
    expect(document.servers).toEqual([{ url: 'https://example.com' }]);
  });

  it('show each field where it is bound, with its constraints', () => {
    expect(create()).toMatchObject({ operationId: 'createFolder', summary: 'Create a folder', tags: ['teams'] });
    expect(create().parameters).toEqual([
      { name: 'teamId', in: 'path', required: true, schema: { type: 'integer', exclusiveMinimum: 0 } },
    ]);
    expect(jsonOf(create().requestBody)).toEqual(ref('CreateFolder'));
    expect(document.components.schemas.CreateFolder).toEqual({
      type: 'object',
      properties: { name: { type: 'string', minLength: 3, maxLength: 50 }, parent: ref('Folder2') },
      required: ['name'],
    });
  });

  it('give two classes of one name two schemas, and let a class hold itself', () => {
    const { Folder, Folder2 } = document.components.schemas;
    expect(Folder.properties).toEqual({ label: { type: ['string', 'null'] } });
    expect(Folder2.properties.parent).toEqual({ anyOf: [ref('Folder2'), { type: 'null' }] });
  });

  it('list the problems that each operation can give', () => {
    const { responses } = create();
    expect(Object.keys(responses)).toEqual(['201', '400', '401', '403', '409', '413', '415', '500']);
    expect(responses[400].content['application/problem+json'].schema).toEqual(ref('ProblemDetailsInvalidRequestBody'));
    expect(responses[409].content['application/problem+json'].schema).toEqual(ref('ProblemDetails'));
    expect(document.components.schemas.Violation).toBeDefined();
    expect(document.paths['/api/v1/folders'].get.responses[401]).toBeUndefined();
  });

  it('add the bearer scheme, and exempt public routes', () => {
    expect(document.components.securitySchemes.bearer).toMatchObject({ type: 'http', scheme: 'bearer' });
    expect(create().security).toEqual([{ bearer: ['folders:write'] }]);
    expect(document.paths['/api/v1/folders'].get.security).toEqual([]);
  });

  it('give each version of an operation an id of its own', () => {
    const ids = ['v1', 'v2'].map((version) => document.paths[`/api/${version}/folders`].get.operationId);
    expect(ids).toEqual(['listFolders', 'listFolders_2']);
  });

  it('can be had as 3.0', async () => {
    const older: any = createApiDocument(running.app, { openapi: '3.0' });
    await expectValid(older, '3.0');
    const { parameters, security } = older.paths['/api/v1/teams/{teamId}/folders'].post;
    expect(parameters[0].schema).toEqual({ type: 'integer', minimum: 0, exclusiveMinimum: true });
    expect(security).toEqual([{ bearer: [] }]);
    expect(older.components.schemas.Folder2.properties.parent).toEqual({
      type: 'object',
      nullable: true,
      allOf: [ref('Folder2')],
    });
  });

  it("appear in Swagger's own createDocument, whole or by module", async () => {
    const config = new DocumentBuilder().addBearerAuth().build();
    const plain = SwaggerModule.createDocument(running.app, config);
    await expectValid(plain, '3.0');
    expect(operationsOf(plain).sort()).toEqual(operationsOf(document).sort());
    expect(plain.components!.schemas!.CreateFolder).toEqual(document.components.schemas.CreateFolder);

    const part = SwaggerModule.createDocument(running.app, config, { include: [ListModule] });
    await expectValid(part, '3.0');
    expect(new Set(Object.values(part.paths).map(({ get }) => get!.operationId)).size).toBe(2);
    expect(part.components!.schemas!.CreateFolder).toBeUndefined();
  });

  it("put each route where Swagger's scan would", async () => {
    const setup = (app) =>
      app
        .setGlobalPrefix('api/:tenant', { exclude: ['teams/:teamId/folders'] })
        .enableVersioning({ type: VersioningType.URI, prefix: 'rev', defaultVersion: ['1', VERSION_NEUTRAL] });
    const other = await startApp(adapter, { ...definition, setup });
    const pairs = [running, other].map(({ app }) => [createApiDocument(app), createApiDocument(app, { scan: {} })]);
    await other.close();
    for (const [direct, scanned] of pairs) expect(direct).toEqual(scanned);
    expect(operationsOf(pairs[1][0])).toContain('get /api/{tenant}/rev2/folders');
  });

  it('are the same bytes on the next boot', async () => {
    const next = await startApp('express', definition);
    const { text } = await next.send('GET /docs-json').finally(next.close);
    expect(text).toBe((await running.send('GET /docs-json')).text);
  });

  it.each([
    [{ tilte: 'x' }, 'no option tilte'],
    [{ include: { path: ['/a'] } }, 'no option include.path'],
    [{ include: { modules: [] } }, 'include.modules of API docs must be a list with at least one entry'],
    [{ openapi: '2.0' }, "must be '3.1' or '3.0'"],
  ])('refuse the options %j', (options: any, message) => {
    expect(() => createApiDocument(running.app, options)).toThrow(message);
  });
});
