import { Readable } from 'node:stream';
import { StreamableFile } from '@nestjs/common';
import { createApiDocument, CursorPage, Page, Reply, ServerEvent, Upload } from 'nest-command-api';
import { createTestClient, expectViolation, type TestClient } from 'nest-command-api/testing';
import { of } from 'rxjs';
import { useApp } from '../support/app.js';
import { compile, served } from './project.js';

const room = { floor: 1, opened: new Date(0) };
const stored = { ...room, doorCode: '1234' };
const bytes = Buffer.from('plan');

async function* streamOf(...items) {
  yield* items;
}

const { commands, providers } = served(
  {
    'own.ts': 'export class Page<T> { rows!: T[] }',
    'main.ts': `
      import type { ReadStream } from 'node:fs';
      import type { Observable } from 'rxjs';
      import type { Page, Reply, ServerEvent, Upload } from 'nest-command-api';
      import type * as own from './own.js';
      interface Room { floor: number; opened: Date }
      @Api.Get('/numbered') export class Numbered extends core.PageQuery<Room>() { floor?: number }
      @Api.Get('/continued') export class Continued extends core.CursorQuery<Room>() {}
      @Api.Get('/labels') export class Labels extends Query<Page<string | number>> { page = 1 }
      @Api.Get('/own') export class OwnPage extends Query<own.Page<Room>> {}
      @Api.Get('/lines', { produces: 'application/x-ndjson' }) export class Lines extends Query<AsyncGenerator<Room>> {}
      @Api.Get('/events', { produces: 'text/event-stream' })
      export class Events extends Query<Observable<Room | ServerEvent<Room>>> {}
      @Api.Get('/file') export class AsFile extends Query<Reply<StreamableFile>> {}
      @Api.Get('/buffer') export class AsBuffer extends Query<Buffer | null> {}
      @Api.Get('/stream') export class AsStream extends Query<ReadStream> {}
      @Api.Get('/chunks') export class AsChunks extends Query<AsyncIterable<Uint8Array>> {}
      @Api.Post('/photos') export class AddPhotos extends Command<string[]> {
        cover!: Upload; others?: Upload[]; @core.FromFile({ maxSize: 4 }) plan: Buffer | undefined; floor!: number;
      }
      @Api.Put('/rooms') export class Replace extends Command<number> { @core.FromIfMatch() version!: number }`,
  },
  {
    Numbered: (query) => new Page([stored], 31, query),
    Continued: () => new CursorPage([stored], 'b'),
    Labels: () => new Page(['a', 1], 2, { page: 1, itemsPerPage: 2 }),
    OwnPage: () => ({ rows: [stored] }),
    Lines: () => streamOf(stored, stored),
    Events: () => of(stored, new ServerEvent(stored, { id: 1 })),
    AsFile: () => new Reply(new StreamableFile(bytes), { fileName: 'plan.bin' }),
    AsBuffer: () => bytes,
    AsStream: () => Readable.from([bytes]),
    AsChunks: () => streamOf(bytes),
    AddPhotos: ({ cover, others = [], plan = '' }) => [cover.name, ...others.map(({ name }) => name), String(plan)],
    Replace: ({ version }) => version + 1,
  },
);

describe('pages, streams and files, by their types alone', () => {
  const running = useApp('fastify', { providers });
  let api: TestClient;
  beforeAll(async () => void (api = await createTestClient(running.app)));

  it.each([
    ['Numbered', { items: [room], page: 1, itemsPerPage: 30, totalItems: 31, totalPages: 2 }],
    ['Continued', { items: [room], nextCursor: 'b' }],
    ['Labels', { items: ['a', 1], page: 1, itemsPerPage: 2, totalItems: 2, totalPages: 1 }],
    ['OwnPage', { rows: [room] }],
    ['Lines', [room, room]],
    ['Events', [room, room]],
    ['AsFile', bytes],
    ['AsBuffer', bytes],
    ['AsStream', bytes],
    ['AsChunks', bytes],
  ])('filters and documents the result of %s', async (name, result) => {
    expect(await api.execute(commands[name])).toEqual(result);
  });

  it('gives a page its links, its parameters and its name', async () => {
    expect((await api.send(commands.Numbered)).headers.link).toContain('page=2');
    const { paths, components } = createApiDocument(running.app);
    const names = paths['/numbered'].get.parameters.map((it: any) => it.name);
    expect(names.sort()).toEqual(['floor', 'itemsPerPage', 'page']);
    expect(Object.keys(components.schemas)).toEqual(expect.arrayContaining(['RoomPage', 'StringOrNumberPage']));
  });

  it('takes an Upload from a form, and never from JSON', async () => {
    const [cover, other] = ['a.png', 'b.png'].map((name) => Upload.from('x', { name }));
    const names = await api.execute(commands.AddPhotos, { cover, others: [other], plan: bytes, floor: 1 });
    expect(names).toEqual(['a.png', 'b.png', 'plan']);
    expectViolation(await api.send(commands.AddPhotos, { floor: 1 }), 'cover');
    expect((await api.request('POST /photos', { body: { cover: { name: 'a' }, floor: 1 } })).status).toBe(415);
  });

  it('reads the type of a version', async () => {
    expect(await api.execute(commands.Replace, { version: 7 })).toBe(8);
  });

  it('refuses a result that is a file or else data', () => {
    const source = `@Api.Get('/it') export class It extends Query<StreamableFile | { url: string }> {}`;
    expect(() => compile({ 'main.ts': source })).toThrow(/is a file or else data\. Serve each/);
  });
});
