import { createApiDocument, Reply } from 'nest-command-api';
import { createTestClient, type TestClient } from 'nest-command-api/testing';
import { startApp, useApp } from '../support/app.js';
import { served } from './project.js';

const room = { floor: 1, opened: new Date(0) };
const stored = { ...room, doorCode: '1234' };

const { commands, providers } = served(
  {
    'main.ts': `
      import { Reply } from 'nest-command-api';
      interface Room { floor: number; opened: Date }
      interface Paged<T> { items: T[]; total: number }
      class Brief { floor!: number }
      @Api.Post('/none') export class None extends Command<void> {}
      @Api.Post('/later', { status: 202 }) export class Later extends Command<void> {}
      @Api.Get('/list') export class List extends Query<Room[]> {}
      @Api.Get('/paged') export class Generic extends Query<Paged<Room>> {}
      @Api.Get('/inline') export class Inline extends Query<{ floor: number }> {}
      @Api.Get('/map') export class ByName extends Query<Record<string, Room>> {}
      @Api.Get('/count') export class Count extends Query<number> {}
      @Api.Get('/missing') export class Missing extends Query<Room | null> {}
      @Api.Post('/maybe') export class Maybe extends Command<Room | undefined> {}
      @Api.Post('/reply') export class Wrapped extends Command<Reply<Room>> {}
      @Api.Get('/stated', { returns: Brief }) export class Stated extends Query<Room> {}
      @Api.Get('/free') export class Free extends Query<unknown> {}`,
  },
  {
    None: () => undefined,
    Later: () => undefined,
    List: () => [stored],
    Generic: () => ({ items: [stored], total: 1, sql: '' }),
    Inline: () => stored,
    ByName: () => ({ a: stored }),
    Count: () => 3,
    Missing: () => null,
    Maybe: () => undefined,
    Wrapped: () => new Reply(stored, { location: '/list' }),
    Stated: () => stored,
    Free: () => ({ any: 'thing' }),
  },
);

describe('the result type of a command', () => {
  const running = useApp('fastify', { providers });
  let api: TestClient;
  beforeAll(async () => void (api = await createTestClient(running.app)));

  it.each([
    ['None', 204, undefined],
    ['Later', 202, undefined],
    ['List', 200, [room]],
    ['Generic', 200, { items: [room], total: 1 }],
    ['Inline', 200, { floor: 1 }],
    ['ByName', 200, { a: room }],
    ['Count', 200, 3],
    ['Maybe', 204, undefined],
    ['Wrapped', 201, room],
    ['Stated', 200, { floor: 1 }],
    ['Free', 200, { any: 'thing' }],
  ])('filters and documents the result of %s', async (name, status, result) => {
    const reply = await api.send(commands[name]);
    expect([reply.status, reply.result]).toEqual([status, result]);
  });

  it('makes no result on a GET a 404', async () => {
    expect((await api.send(commands.Missing)).status).toBe(404);
  });

  it('documents void as 204 alone, and an interface once', () => {
    const { paths, components } = createApiDocument(running.app);
    expect(Object.keys(paths['/none'].post.responses).filter((status) => status < '300')).toEqual(['204']);
    expect(
      Object.keys(components.schemas)
        .filter((name) => /Room|Result/.test(name))
        .sort(),
    ).toEqual(['InlineResult', 'PagedRoom', 'Room']);
  });
});

describe('doc comments', () => {
  const source = `
    /** An old way to say it.
     * @deprecated */
    interface Address { street: string }
    /**
     * Move a guest
     * to another room.
     *
     * See {@link https://example.com/rules the rules}, and keep "<b>" & ü.
     * @deprecated Use SwapRooms.
     * @example { "street": "1 Main Street" }
     */
    @Api.Post('/move') export class Move extends Command<void> {
      /** @example 12 High Street */ street!: string;
      /** @example 12345 */ zip?: string;
      /** @example ['a', "b"]
       *  @example [] */ tags?: string[];
      /** Lost.
       * @example 1
       * @deprecated */ @ApiProperty({ description: 'Stated.', example: 2 }) floor?: number;
      address?: Address;
    }
    /** Lost. */ @Api.Post('/stated', { summary: 'Stated.' }) export class Stated extends Command<void> {}`;
  const documentOf = async (plugin, text = source) => {
    const { app, close } = await startApp('fastify', {
      providers: served({ 'main.ts': text }, {}, { plugin }).providers,
    });
    const document = createApiDocument(app);
    await close();
    return document;
  };

  it('give summary, description, examples and deprecation, unless a decorator does', async () => {
    const { paths, components } = await documentOf({});
    expect(paths['/move'].post).toMatchObject({
      summary: 'Move a guest to another room.',
      description: 'See [the rules](https://example.com/rules), and keep "<b>" & ü.\n\nDeprecated: Use SwapRooms.',
      deprecated: true,
      requestBody: {
        content: { 'application/json': { examples: { 'Example 1': { value: { street: '1 Main Street' } } } } },
      },
    });
    expect(paths['/stated'].post.summary).toBe('Stated.');
    expect(components.schemas).toMatchObject({
      Address: { description: 'An old way to say it.', deprecated: true },
      Move: {
        properties: {
          street: { example: '12 High Street' },
          zip: { example: '12345' },
          tags: { examples: [['a', 'b'], []] },
          floor: { description: 'Stated.', example: 2, deprecated: true },
        },
      },
    });
  });

  it.each(['\r\n', '\r', ' \n'])('are read alike where lines end in %j', async (ending) => {
    const { paths } = await documentOf({}, source.replaceAll('\n', ending));
    expect(paths).toEqual((await documentOf({})).paths);
  });

  it('stay out of the document with comments: false', async () => {
    expect(JSON.stringify(await documentOf({ comments: false }))).not.toMatch(/Move a guest|High Street|old way/);
  });
});
