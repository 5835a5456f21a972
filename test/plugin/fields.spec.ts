import { createApiDocument } from 'nest-command-api';
import { ADAPTERS, pathsOf, startApp, useApp } from '../support/app.js';
import { served } from './project.js';

const booking = served(
  {
    'guest.ts': `
      /** A person who stays. */
      export class Guest {
        /** In years.
         * @example 34 */
        age!: number;
        name?: string;
      }
      export interface Booking { id: number; guests: Guest[] }`,
    'main.ts': `
      import type { Booking, Guest } from './guest.js';
      /** Book a room. */
      @Api.Post('/hotels/{hotelId}/bookings')
      export class BookRoom extends Command<Booking> {
        hotelId!: number;
        /** Who will stay. */
        guests!: Guest[];
        board!: 'half' | 'full';
        note?: string | null;
      }`,
  },
  { BookRoom: ({ hotelId, guests }) => ({ id: hotelId, cost: 1, guests: guests.map((it) => ({ ...it, secret: 1 })) }) },
);

describe.each(ADAPTERS)('a command with no decorated field on %s', (adapter) => {
  const app = useApp(adapter, { providers: booking.providers });

  it('is validated by its types', async () => {
    const reply = await app.send('POST /hotels/x/bookings', {
      body: { guests: [{ age: 'x' }], board: 'none', note: 1 },
    });
    expect(reply.json.violations.map((it) => `${it.propertyPath} ${it.type}`)).toEqual([
      'hotelId isNumber',
      'guests[0].age isNumber',
      'note isString',
      'board isIn',
    ]);
  });

  it('answers with the fields of its result type, and no others', async () => {
    const reply = await app.send('POST /hotels/7/bookings', {
      body: { guests: [{ age: 3 }], board: 'half', note: null },
    });
    expect([reply.status, reply.json]).toEqual([201, { id: 7, guests: [{ age: 3 }] }]);
  });

  it('is documented by its comments', () => {
    const { paths, components } = createApiDocument(app.app);
    expect(paths['/hotels/{hotelId}/bookings'].post.summary).toBe('Book a room.');
    expect(components.schemas).toMatchObject({
      BookRoom: {
        properties: {
          guests: { description: 'Who will stay.' },
          board: { enum: ['half', 'full'] },
          note: { type: ['string', 'null'] },
        },
        required: ['guests', 'board'],
      },
      Guest: { description: 'A person who stays.', properties: { age: { description: 'In years.', example: 34 } } },
      Booking: { required: ['id', 'guests'] },
    });
  });
});

const TYPES = `
  enum Level { Low, High }
  const enum Color { Red = 'red', Blue = 'blue' }
  const SIZES = ['small', 'large'] as const;
  interface Tree { name: string; children?: Tree[] }
  class Box<T> { content!: T; @v.IsOptional() @v.MaxLength(2) label?: string }
  interface Pair<A, B> { left: A; right: B }
  class Cat { kind!: 'cat'; lives!: number }
  interface Dog { kind: 'dog'; tricks: string[] }
  class User { @v.IsEmail() email!: string; age!: number; @Exclude() hash!: string }
  type Json = string | number | boolean | null | Json[] | { [key: string]: Json };
  type Id = string & { __brand: 'Id' };
  @core.ValueObject({ type: 'string' }) class Code { constructor(readonly text: string) {} toJSON() { return this.text; } }

  @Api.Post('/types') export class Types extends Command<unknown> {
    flag?: boolean; when?: Date; big?: bigint; id?: Id; level?: Level; color?: Color; size?: (typeof SIZES)[number];
    colors?: Color[]; grid?: number[][]; moves?: ('up' | 'down')[][]; tags?: Set<string>; stock?: Record<string, number>;
    dates?: Map<string, Date>; tree?: Tree; box?: Box<Date>; pair?: Pair<string, Box<number>>; pet?: Cat | Dog;
    either?: string | number; inline?: { a: number } & { b?: string }; patch?: Partial<User>; json?: Json;
    free?: unknown; code?: Code; maybe: string | undefined; gaps?: (number | null)[]; marks?: Record<string, Tree | null>;
  }

  @Api.Get('/search') export class Search extends Query<unknown> {
    limit = 20; exact?: boolean; ids?: number[]; level?: Level; sort: 'name' | 'date' = 'name';
  }

  @Api.Post('/decorated') export class Decorated extends Command<unknown> {
    @v.IsInt() @v.Min(1) count?: number;
    @v.IsDefined() needed?: string;
    @v.IsOptional() spare!: string;
    @v.IsIn(['a']) letter?: 'a' | 'b';
    @v.IsString() board?: 'half' | 'full';
    @v.IsString() text?: string | number;
    @ApiProperty({ nullable: false }) solid?: string | null;
    @ApiProperty() box?: Box<number>;
    @Type(() => User) person?: object;
    @Expose({ name: 'wire_name' }) wireName?: string;
  }

  class Owned extends Command<unknown> { constructor(@core.FromHeader('x-owner') readonly owner: string = '') { super(); } name?: string }
  @Exclude() class Sealed { @Expose() open?: string; shut?: string }
  class Unowned extends OmitType(Owned, []) {}
  class Unsealed extends OmitType(Sealed, []) {}
  class Base extends Command<unknown> { inherited?: string }
  @Api.Post('/closed') export class Closed extends Base {
    readonly open?: string;
    private a?: string; protected b?: string; #c?: string; static d?: string;
    @Exclude() e?: () => void;
    @ApiProperty({ readOnly: true }) f?: string;
    /** @readonly */ g?: string;
    @ApiHideProperty() h?: string;
    get i(): string { return ''; }
    j(): void {}
    unowned?: Unowned; unsealed?: Unsealed; user?: Partial<User>;
  }

  @Api.Post('/built') export class Built extends Command<unknown> {
    constructor(readonly title: string, readonly pages?: number[], readonly draft = true) { super(); }
  }`;

describe('the types of fields', () => {
  const app = useApp('fastify', { providers: served({ 'main.ts': TYPES }).providers });
  const DAY = 'Date 2030-01-02T00:00:00.000Z';

  it.each([
    ['flag', false, false, 'no', 'flag'],
    ['when', '2030-01-02', DAY, 'soon', 'when'],
    ['big', '9007199254740993', 'bigint 9007199254740993', 1.5, 'big'],
    ['id', 'a', 'a', 1, 'id'],
    ['level', 1, 1, 'High', 'level'],
    ['color', 'red', 'red', 'Red', 'color'],
    ['size', 'large', 'large', 'huge', 'size'],
    ['colors', ['blue'], ['blue'], ['blue', 'green'], 'colors[1]'],
    ['grid', [[1]], [[1]], [[1, 'x']], 'grid[0][1]'],
    ['moves', [['up']], [['up']], [['left']], 'moves[0][0]'],
    ['tags', ['a'], { Set: ['a'] }, [1], 'tags[0]'],
    ['stock', { a: 1 }, { a: 1 }, { a: 'x' }, 'stock.a'],
    ['dates', { a: '2030-01-02' }, { Map: [['a', DAY]] }, { a: 1 }, 'dates.a'],
    [
      'tree',
      { name: 'a', children: [{ name: 'b', x: 1 }] },
      { name: 'a', children: [{ name: 'b' }] },
      { name: 'a', children: [{}] },
      'tree.children[0].name',
    ],
    [
      'box',
      { content: '2030-01-02' },
      { $: 'BoxDate', content: DAY },
      { content: '2030-01-02', label: 'long' },
      'box.label',
    ],
    [
      'pair',
      { left: 'a', right: { content: 1 } },
      { left: 'a', right: { $: 'BoxNumber', content: 1 } },
      { left: 'a', right: { content: 'x' } },
      'pair.right.content',
    ],
    ['pet', { kind: 'cat', lives: 9, tricks: [] }, { $: 'Cat', kind: 'cat', lives: 9 }, { kind: 'fish' }, 'pet.kind'],
    ['either', 1, 1, true, 'either'],
    ['inline', { a: 1, b: 'x', c: 1 }, { a: 1, b: 'x' }, { b: 'x' }, 'inline.a'],
    ['patch', { age: 1, hash: 'x' }, { age: 1 }, { email: 'x' }, 'patch.email'],
    ['code', 'a', { $: 'Code', text: 'a' }, {}, 'code'],
    ['maybe', 'a', 'a', null, 'maybe'],
    ['gaps', [1, null], [1, null], ['x'], 'gaps[0]'],
    ['marks', { a: null }, { a: null }, { a: {} }, 'marks.a.name'],
  ])('reads and guards %s', async (name, good, bound, bad, path) => {
    expect((await app.send('POST /types', { body: { [name]: good } })).json).toEqual({ $: 'Types', [name]: bound });
    expect(pathsOf(await app.send('POST /types', { body: { [name]: bad } }))).toEqual([path]);
  });

  it('takes any JSON for unknown, and for a JSON type', async () => {
    const body = { json: { a: [1, null] }, free: null };
    expect((await app.send('POST /types', { body })).json).toEqual({ $: 'Types', ...body });
  });

  it('converts a query, and keeps defaults', async () => {
    const { json } = await app.send('GET /search?exact=false&ids=1&level=1');
    expect(json).toEqual({ $: 'Search', limit: 20, exact: false, ids: [1], level: 1, sort: 'name' });
  });

  it('documents defaults, and the members of a union in their written order', () => {
    const { paths, components } = createApiDocument(app.app);
    expect(paths['/search'].get.parameters.at(-1)).toMatchObject({
      required: false,
      schema: { enum: ['name', 'date'], default: 'name' },
    });
    expect(components.schemas.Types).toMatchObject({
      properties: {
        color: { enum: ['red', 'blue'] },
        size: { enum: ['small', 'large'] },
        gaps: { items: { type: ['number', 'null'] } },
        pet: { discriminator: { propertyName: 'kind' } },
      },
    });
  });

  it('lets a decorator win, and fills in what it leaves unsaid', async () => {
    const body = {
      count: 1.5,
      letter: 'b',
      board: 'none',
      text: 1,
      solid: null,
      box: { content: 'x' },
      person: { email: 'a@example.com' },
      wire_name: 1,
    };
    expect(pathsOf(await app.send('POST /decorated', { body }))).toEqual([
      'board',
      'box.content',
      'count',
      'letter',
      'needed',
      'person.age',
      'solid',
      'text',
      'wire_name',
    ]);
    expect((await app.send('POST /decorated', { body: { needed: '' } })).status).toBe(201);
  });

  it('opens public properties only, and none that is excluded, hidden or read-only in the schema', async () => {
    const closed = Object.fromEntries([...'abcdefghij'].map((name) => [name, 'x']));
    const body = {
      ...closed,
      open: 'x',
      inherited: 'x',
      unowned: { owner: 'x', name: 'x' },
      unsealed: { open: 'x', shut: 'x' },
    };
    expect((await app.send('POST /closed', { body })).json).toEqual({
      $: 'Closed',
      open: 'x',
      inherited: 'x',
      unowned: { $: 'Unowned', owner: '', name: 'x' },
      unsealed: { $: 'Unsealed', open: 'x' },
    });
  });

  it('takes a parameter with "?" as optional', async () => {
    expect((await app.send('POST /built', { body: { title: 'a' } })).json).toEqual({
      $: 'Built',
      title: 'a',
      draft: true,
    });
  });
});

describe('other builds', () => {
  const reply = async (source, settings, body) => {
    const app = await startApp('fastify', { providers: served({ 'main.ts': source }, {}, settings).providers });
    return (await app.send('POST /it', { body }).finally(app.close)).json;
  };

  it('keeps to decorated properties with fields: "decorated", and still reads their types', async () => {
    const source = `interface Line { count: number }
      @Api.Post('/it') export class It extends Command<unknown> { @v.Allow() lines!: Line[]; isAdmin?: boolean }`;
    const body = { lines: [{ count: 1, x: 1 }], isAdmin: true };
    expect(await reply(source, { plugin: { fields: 'decorated' } }, body)).toEqual({ $: 'It', lines: [{ count: 1 }] });
  });

  it('reads null without strictNullChecks', async () => {
    const source = `@Api.Post('/it') export class It extends Command<unknown> { a: string | null; b?: string }`;
    expect(await reply(source, { compiler: { strict: false } }, { a: null })).toEqual({ $: 'It', a: null });
  });

  it('fills a constructor whose parameters a minifier has renamed', async () => {
    const source = `@Api.Post('/it') export class It extends Command<unknown> { constructor(readonly title: string) { super(); } }`;
    const rewrite = (code) => code.replace('constructor(title)', 'constructor(e)').replace('= title;', '= e;');
    expect(await reply(source, { rewrite }, { title: 'a' })).toEqual({ $: 'It', title: 'a' });
  });
});
