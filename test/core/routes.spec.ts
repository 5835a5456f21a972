import { Body, Controller, Get, Module, Param, Post, VersioningType } from '@nestjs/common';
import { RouterModule } from '@nestjs/core';
import { Command, Query } from '@nestjs/cqrs';
import { ApiProperty } from '@nestjs/swagger';
import { Api } from 'nest-command-api';
import { ADAPTERS, handlerFor, useApp } from '../support/app.js';

const named = (command) => handlerFor(command, () => ({ by: command.name }));

@Api.Get('/users/{id}')
@Api.Delete('/users/{id}')
class AnyUser {
  @ApiProperty() id!: string;
}
@Api.Get('/users/me')
class Me extends Query<unknown> {}
@Api.Get('/{section}/latest')
class Latest {
  @ApiProperty() section!: string;
}
@Api.Get('/files/newest')
class NewestFile {}
@Api.Post('/jobs/{id}:cancel')
@Api.Get('/jobs/{id}.json')
class Job {
  @ApiProperty() id!: string;
}

@Api.Get('/assets/{name}.{kind}')
@Api.Get('/builds/{name}_{kind}')
class Asset {
  @ApiProperty() name!: string;
  @ApiProperty() kind!: string;
}

@Controller()
class Classic {
  @Get('users/search') search() {
    return { by: 'search' };
  }
  @Get('files/:name') file(@Param('name') name: string) {
    return { by: `file ${name}` };
  }
  @Post('echo') echo(@Body() body: unknown) {
    return { body };
  }
}

class Owner {
  @ApiProperty() name!: string;
}
class PetView {
  @ApiProperty() id!: number;
  @ApiProperty({ type: [Owner] }) owners!: Owner[];
}
@Api.Get('/pets/{id}', { returns: PetView })
class GetPet extends Query<PetView | undefined> {
  @ApiProperty() id!: number;
}
@Api.Get('/pets', { returns: [PetView] })
class ListPets extends Query<PetView[]> {}
@Api.Post('/pets')
@Api.Put('/pets', { status: 202 })
class Answer extends Command<unknown> {
  @ApiProperty({ required: false }) count?: number;
}

describe.each(ADAPTERS)('routes on %s', (adapter) => {
  const pet = { id: 1, chip: 'secret', owners: [{ name: 'A', address: 'secret' }] };
  const api = useApp(adapter, {
    controllers: [Classic],
    providers: [
      ...[Latest, AnyUser, Me, NewestFile].map(named),
      handlerFor(Job),
      handlerFor(Asset),
      handlerFor(GetPet, ({ id }) => (id === 1 ? pet : undefined)),
      handlerFor(ListPets, () => [pet]),
      handlerFor(Answer, ({ count }) => count),
    ],
  });

  it.each([
    ['/users/7', 'AnyUser'],
    ['/users/me', 'Me'],
    ['/users/search', 'search'],
    ['/users/latest', 'AnyUser'],
    ['/news/latest', 'Latest'],
    ['/files/newest', 'NewestFile'],
    ['/files/latest', 'file latest'],
  ])('gives %s to the route with the first fixed segment', async (path, by) => {
    expect((await api.send(`GET ${path}`)).json).toEqual({ by });
  });

  it('finds a placeholder inside a segment', async () => {
    expect((await api.send('POST /jobs/a1:cancel')).json.id).toBe('a1');
    expect((await api.send('GET /jobs/a1.json')).json.id).toBe('a1');
  });

  it('splits two placeholders at the last separator', async () => {
    expect((await api.send('GET /assets/app.min.js')).json).toMatchObject({ name: 'app.min', kind: 'js' });
    expect((await api.send('GET /builds/my_app_arm')).json).toMatchObject({ name: 'my_app', kind: 'arm' });
    expect((await api.send('GET /assets/.js')).status).toBe(404);
  });

  it.each([
    ['empty', ''],
    ['broken', '{'],
    ['too large for Express', JSON.stringify('x'.repeat(150_000))],
  ])('answers 405 though the JSON is %s', async (_, body) => {
    expect((await api.send('PUT /users/7', { body })).json).toMatchObject({ status: 405 });
  });

  it('leaves the broken JSON of a controller to Nest', async () => {
    expect((await api.send('POST /echo', { body: '{' })).json).toMatchObject({ statusCode: 400 });
  });

  it('answers HEAD as GET, without the body', async () => {
    expect(await api.send('HEAD /pets/1')).toMatchObject({ status: 200, text: '' });
    expect((await api.send('HEAD /pets/2')).status).toBe(404);
  });

  it('answers 405 with Allow on a known path, and leaves other paths to Nest', async () => {
    const { json, headers } = await api.send('PUT /users/7', { body: {} });
    expect([json.status, headers.allow]).toEqual([405, 'DELETE, GET, HEAD']);
    expect((await api.send('PUT /users/7', { body: '{', headers: { 'content-type': 'text/xml' } })).status).toBe(405);
    expect((await api.send('GET /nowhere')).json).toMatchObject({ statusCode: 404 });
  });

  it('chooses the status by method and result, and sends a falsy result', async () => {
    expect(await api.send('POST /pets', { body: { count: 0 } })).toMatchObject({ status: 201, text: '0' });
    expect(await api.send('POST /pets')).toMatchObject({ status: 204, text: '' });
    expect((await api.send('PUT /pets')).status).toBe(202);
    expect((await api.send('GET /pets/2')).json).toMatchObject({ status: 404, title: 'Not Found' });
  });

  it('sends only the declared fields, at every depth', async () => {
    const view = { id: 1, owners: [{ name: 'A' }] };
    expect((await api.send('GET /pets/1')).json).toEqual(view);
    expect((await api.send('GET /pets')).json).toEqual([view]);
  });

  it('leaves a controller its own body parsing and errors', async () => {
    expect((await api.send('POST /echo', { body: [1] })).json).toEqual({ body: [1] });
    expect((await api.send('POST /echo', { body: '{' })).json).toMatchObject({ statusCode: 400 });
  });

  it('logs each route by its command’s name', () => {
    expect(api.logs).toContainEqual(expect.stringMatching(/GetPet.*\/pets\//));
  });
});

@Api.Get('/cats', { version: '1' })
class CatsOne {}
@Api.Get('/cats', { version: '2' })
class CatsTwo {}
@Api.Get('/dogs')
class Dogs {}
@Api.Get('/health')
class Health {}
@Module({ providers: [named(Dogs)] })
class KennelModule {}

describe.each(ADAPTERS)('prefixes and versions on %s', (adapter) => {
  const providers = [CatsOne, CatsTwo, Health].map(named);
  const byUri = useApp(adapter, {
    providers,
    imports: [KennelModule, RouterModule.register([{ path: 'kennel', module: KennelModule }])],
    setup: (app) =>
      app
        .setGlobalPrefix('api', { exclude: ['health'] })
        .enableVersioning({ type: VersioningType.URI, defaultVersion: '1' }),
  });
  const byHeader = useApp(adapter, {
    providers,
    setup: (app) => app.enableVersioning({ type: VersioningType.HEADER, header: 'x-version' }),
  });

  it.each([
    ['/api/v1/cats', 'CatsOne'],
    ['/api/v2/cats', 'CatsTwo'],
    ['/api/v1/kennel/dogs', 'Dogs'],
    ['/v1/health', 'Health'],
    ['/cats', undefined],
  ])('serves %s by %s', async (path, by) => expect((await byUri.send(`GET ${path}`)).json?.by).toBe(by));

  it.each([
    ['1', 'CatsOne'],
    ['2', 'CatsTwo'],
    ['3', undefined],
  ])('serves the version header %s by %s', async (version, by) => {
    expect((await byHeader.send('GET /cats', { headers: { 'x-version': version } })).json.by).toBe(by);
  });
});
