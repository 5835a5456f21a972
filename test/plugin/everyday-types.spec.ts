import { createApiDocument } from 'nest-command-api';
import { createTestClient } from 'nest-command-api/testing';
import { pathsOf, useApp } from '../support/app.js';
import { served } from './project.js';

const FILES = {
  'billing.ts': 'export interface Address { iban: string }',
  'shipping.ts': `export interface Address { street: string }
    export default class Parcel { weight!: number }
    export namespace Post { export enum Speed { Slow = 'slow', Fast = 'fast' } }`,
  'barrel.ts': `export type { Address as Billing } from './billing.js'; export * from './shipping.js';`,
  'main.ts': `
    import { IntersectionType, PickType } from '@nestjs/swagger';
    import type { z } from 'zod';
    import type { Address, Billing, Post } from './barrel.js';
    import type Parcel from './shipping.js';

    const Role = { Admin: 'ADMIN', User: 'USER' } as const;
    type Role = (typeof Role)[keyof typeof Role];
    enum Kind { Circle = 'circle', Square = 'square' }
    interface Stamped { at: Date }
    interface Person extends Stamped { name: string; age?: number; home: { city: string; zip: string } }
    type DeepPartial<T> = T extends Date ? T : T extends object ? { [K in keyof T]?: DeepPartial<T[K]> } : T;
    type Maybe<T> = T | null | undefined;
    type Outcome<T> = { ok: true; value: T; error: null } | { ok: false; value: null; error: string };
    type Payment = { card: string; iban?: never } | { iban: string; card?: never };
    type Figure = { kind: Kind.Circle; radius: number } | { kind: Kind.Square; side: number };
    type Filter = { field: string } | { all: Filter[] };
    type JsonValue = string | number | boolean | JsonObject | JsonArray | null;
    type JsonObject = { [Key in string]?: JsonValue };
    interface JsonArray extends Array<JsonValue> {}
    declare const schema: z.ZodObject<{ title: z.ZodString; stars: z.ZodOptional<z.ZodNumber> }>;
    const makeDraft = () => ({ words: 0, done: false });
    class Account { @v.IsEmail() email!: string; nick!: string; isAdmin = false }
    class Extra { @v.Min(1) rank!: number }
    class Signup extends IntersectionType(PickType(Account, ['email', 'nick'] as const), Extra) {}
    class Patch extends PartialType(OmitType(Account, ['isAdmin'] as const)) {}
    class Cat { readonly kind = 'cat'; lives!: number }
    class Dog { readonly kind = 'dog'; tricks!: number }

    @Api.Post('/it') export class It extends Command<unknown> {
      role?: Role; key?: keyof Stamped | 'id'; speed?: Post.Speed; hint?: 'a' | (string & {}); path?: \`/\${string}\`;
      stars?: 1 | 2 | 3; agreed?: true; auto?: boolean | 'auto'; boxed?: String; names?: ReadonlyArray<string>;
      oneOrMany?: string | string[]; point?: [number, number] | null; some?: [string, ...string[]]; span?: [number, number?];
      home?: Person['home']; brief?: Omit<Person, 'home' | 'at'>; full?: Required<Pick<Person, 'age'>>;
      deep?: DeepPartial<Person>; perRole?: Record<Role, number>; someRoles?: Partial<Record<Role, number>>;
      maybe: Maybe<number>; outcome?: Outcome<number>; payment?: Payment; figures?: Figure[]; filter?: Filter;
      json?: JsonObject; review?: z.infer<typeof schema>; draft?: ReturnType<typeof makeDraft>;
      billing?: Billing; shipping?: Address; parcel?: Parcel; signup?: Signup; patch?: Patch; pet?: Cat | Dog;
      'x-trace'?: string; größe?: number;
    }

    abstract class Change<Id, Result> extends Command<Result> { id!: Id }
    @Api.Put('/notes/{id}') export class Edit extends Change<number, Outcome<Stamped>> {
      text!: string;
      constructor(fields: Partial<Edit>) { super(); Object.assign(this, fields); }
    }
    @Api.Post('/list') export class Whole extends Command<Figure[]> { @core.FromBody() figures!: Figure[] }`,
};

const { commands, providers } = served(FILES, {
  Edit: ({ id, text }) => ({ ok: true, value: { at: new Date(id), text }, error: null, sql: '' }),
  Whole: ({ figures }) => figures.map((figure) => ({ ...figure, secret: 1 })),
});

describe('types as people write them', () => {
  const app = useApp('fastify', { providers });
  const send = (name, value) => app.send('POST /it', { body: { [name]: value } });
  const email = 'a@example.com';

  it.each([
    ['role', 'ADMIN', 'Admin', 'role'],
    ['key', 'at', 'name', 'key'],
    ['speed', 'fast', 'Fast', 'speed'],
    ['hint', 'other', 1, 'hint'],
    ['path', '/a', 1, 'path'],
    ['stars', 2, 4, 'stars'],
    ['agreed', true, false, 'agreed'],
    ['auto', 'auto', 'on', 'auto'],
    ['boxed', 'a', 1, 'boxed'],
    ['names', ['a'], 'a', 'names'],
    ['oneOrMany', ['a'], [1], 'oneOrMany[0]'],
    ['point', [1, 2], [1, 2, 3], 'point'],
    ['point', null, [1, 'x'], 'point[1]'],
    ['some', ['a', 'b', 'c'], [], 'some'],
    ['span', [1], [1, 2, 3], 'span'],
    ['home', { city: 'a', zip: 'b' }, { city: 'a' }, 'home.zip'],
    ['brief', { name: 'a' }, { age: 1 }, 'brief.name'],
    ['full', { age: 1 }, {}, 'full.age'],
    ['deep', { home: { zip: 'a' } }, { home: { zip: 1 } }, 'deep.home.zip'],
    ['perRole', { ADMIN: 1, USER: 2 }, { ADMIN: 1 }, 'perRole.USER'],
    ['someRoles', { USER: 2 }, { USER: 'x' }, 'someRoles.USER'],
    ['maybe', null, 'x', 'maybe'],
    ['outcome', { ok: false, value: null, error: 'a' }, { ok: true, value: 1, error: 'a' }, 'outcome.error'],
    ['payment', { iban: 'a' }, { card: 1 }, 'payment.card'],
    ['figures', [{ kind: 'square', side: 1 }], [{ kind: 'circle', side: 1 }], 'figures[0].radius'],
    ['filter', { all: [{ all: [{ field: 'a' }] }] }, { all: [{ field: 1 }] }, 'filter.all[0].field'],
    ['json', { a: [null, { b: 1 }], c: null }, [], 'json'],
    ['review', { title: 'a' }, { stars: 1 }, 'review.title'],
    ['draft', { words: 1, done: true }, { words: 1 }, 'draft.done'],
    ['billing', { iban: 'a' }, { street: 'a' }, 'billing.iban'],
    ['shipping', { street: 'a' }, { iban: 'a' }, 'shipping.street'],
    ['parcel', { weight: 1 }, {}, 'parcel.weight'],
    ['signup', { email, nick: 'a', rank: 1 }, { email, rank: 1 }, 'signup.nick'],
    ['patch', { nick: 'a' }, { email: 'x' }, 'patch.email'],
    ['pet', { kind: 'dog', tricks: 1 }, { kind: 'dog', lives: 1 }, 'pet.tricks'],
    ['größe', 1, 'x', 'größe'],
  ])('reads and guards %s', async (name, good, bad, path) => {
    expect((await send(name, good)).json).toMatchObject({ $: 'It', [name]: good });
    expect(pathsOf(await send(name, bad))).toEqual([path]);
  });

  it('keeps closed what a mapped type leaves out', async () => {
    const body = { patch: { isAdmin: true }, signup: { email, nick: 'a', rank: 1, isAdmin: true } };
    const { json } = await app.send('POST /it', { body });
    expect([json.patch.isAdmin, json.signup.isAdmin]).toEqual([undefined, undefined]);
  });

  it('documents a tuple by its length', () => {
    const { point, some } = (createApiDocument(app.app).components.schemas.It as any).properties;
    expect(point).toEqual({ type: ['array', 'null'], items: { type: 'number' }, minItems: 2, maxItems: 2 });
    expect(some).toEqual({ type: 'array', items: { type: 'string' }, minItems: 1 });
  });

  it('reads fields and the result through a generic base class, and filters unions', async () => {
    const api = await createTestClient(app.app);
    const outcome = await api.execute(commands.Edit, { id: 5, text: 'a' });
    expect(outcome).toEqual({ ok: true, value: { at: new Date(5) }, error: null });
    const figures = [{ kind: 'circle', radius: 1 }];
    expect(await api.execute(commands.Whole, { figures })).toEqual(figures);
  });
});
