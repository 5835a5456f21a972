import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { Type } from 'class-transformer';
import { ArrayMaxSize, IsEmail, IsInt, Min, MinLength } from 'class-validator';
import { Api, FromBody, MatchesSchema } from 'nest-command-api';
import * as v from 'valibot';
import { z } from 'zod';
import { ref } from '../document/support.js';
import { ADAPTERS, handlerFor, startApp, useApp } from '../support/app.js';
import { allows, bodySchemaOf, faultsOf, validDocumentOf } from './described.js';

const FORM = 'application/x-www-form-urlencoded';

class Line {
  @IsInt() @Min(1) quantity!: number;
}

@Api.Post('/classes')
class ByClass {
  @MinLength(3) name!: string;
  @IsEmail() email!: string;
  @ArrayMaxSize(2) @Type(() => Line) lines!: Line[];
}

const zodOrder = z.object({
  name: z.string().min(3),
  email: z.email(),
  lines: z.array(z.object({ quantity: z.int().min(1) })).max(2),
});

const valibotOrder = v.object({
  name: v.pipe(v.string(), v.minLength(3)),
  email: v.pipe(v.string(), v.email()),
  lines: v.pipe(v.array(v.object({ quantity: v.pipe(v.number(), v.integer(), v.minValue(1)) })), v.maxLength(2)),
});

@Api.Post('/zod', { consumes: ['application/json', FORM] })
class ByZod {
  @FromBody() @MatchesSchema(zodOrder) order!: object;
}

@Api.Post('/valibot', { consumes: ['application/json', FORM] })
class ByValibot {
  @FromBody() @MatchesSchema(toStandardJsonSchema(valibotOrder)) order!: object;
}

@Api.Get('/search')
class Search {
  @MatchesSchema(z.int().max(50).default(20)) limit!: number;
  @MatchesSchema(z.array(z.boolean()).optional()) flags?: boolean[];
  @MatchesSchema(z.string().transform((text) => text.split(' '))) words!: string[];
}

const tree = z.object({
  label: z.string().nullable(),
  get children() {
    return z.array(tree).optional();
  },
});

const asked: string[] = [];
const isFree = v.checkAsync(async (name: string) => asked.push(name) > 0 && name !== 'taken', 'name is taken');

class TreeView {
  @MatchesSchema(tree) root!: object;
}

@Api.Post('/trees', { returns: TreeView })
class PlantTree {
  @MatchesSchema(v.pipeAsync(v.string(), isFree), { jsonSchema: { type: 'string' } }) name!: string;
  @MatchesSchema(tree) root!: object;
  @MatchesSchema(z.object({ x: z.number() }).meta({ id: 'Place' }).nullish()) place?: object;
}

const order = { name: 'Ada', email: 'ada@example.com', lines: [{ quantity: 1 }] };

describe.each(ADAPTERS)('Standard Schemas on %s', (adapter) => {
  const app = useApp(adapter, {
    providers: [
      ...[ByClass, ByZod, ByValibot, Search].map((type) => handlerFor(type)),
      handlerFor(PlantTree, ({ root }) => ({ root: { ...root, secret: 1 } })),
    ],
  });

  describe.each(['zod', 'valibot'])('of %s', (library) => {
    const line = `POST /${library}`;

    it('gives the schema’s output', async () => {
      expect((await app.send(line, { body: { ...order, other: 1 } })).json.order).toEqual(order);
    });

    it('converts a form to the schema’s types', async () => {
      const body = 'name=Ada&email=ada@example.com&lines[0][quantity]=1';
      expect((await app.send(line, { body, headers: { 'content-type': FORM } })).json.order).toEqual(order);
    });

    it.each([
      { name: 'Q', email: 'private', lines: [{ quantity: 0 }] },
      { name: 'Ada', lines: [{}] },
      { ...order, lines: Array(3).fill({ quantity: 1 }) },
      { ...order, name: 1234, lines: [{ quantity: 1.5 }] },
    ])('reports %j as a class does, and echoes no value', async (body) => {
      const [reply, usual] = [await app.send(line, { body }), await app.send('POST /classes', { body })];
      const withoutTitles = ({ json }) => json.violations.map((it) => ({ ...it, title: undefined }));
      expect(new Set(withoutTitles(reply))).toEqual(new Set(withoutTitles(usual)));
      expect(JSON.stringify(reply.json.violations)).not.toMatch(/private|1234|1\.5/);
      expect(allows(await validDocumentOf(app), line, body)).toBe(false);
    });

    it('documents the body', async () => {
      const schema = bodySchemaOf(await validDocumentOf(app), line);
      expect(schema).not.toHaveProperty('$schema');
      expect(schema).toMatchObject({
        required: ['name', 'email', 'lines'],
        properties: { name: { type: 'string', minLength: 3 }, email: { format: 'email' }, lines: { maxItems: 2 } },
      });
    });
  });

  it('converts, defaults and transforms the fields of a query', async () => {
    const { json } = await app.send('GET /search?words=a+b&flags=yes');
    expect(json).toEqual({ $: 'Search', limit: 20, flags: [true], words: ['a', 'b'] });
    expect(faultsOf(await app.send('GET /search?limit=51'))).toEqual(['limit max', 'words isDefined']);
  });

  it('documents them as plain parameters', async () => {
    const { parameters } = (await validDocumentOf(app)).paths['/search'].get;
    expect(parameters.map(({ required, style, schema }) => [required, style, schema.type, schema.default])).toEqual([
      [false, undefined, 'integer', 20],
      [false, undefined, 'array', undefined],
      [true, undefined, 'string', undefined],
    ]);
  });

  it('waits for a slow rule, asks it once, and reports it with the rest', async () => {
    asked.length = 0;
    const reply = await app.send('POST /trees', { body: { name: 'taken', root: { label: null, children: [{}] } } });
    expect([faultsOf(reply), asked]).toEqual([['name custom', 'root.children[0].label isDefined'], ['taken']]);
  });

  it('sends only what a result’s schema declares', async () => {
    const root = { label: 'a', children: [{ label: null }] };
    expect((await app.send('POST /trees', { body: { name: 'oak', root, place: null } })).json).toEqual({ root });
  });

  it('makes components of named and recursive schemas', async () => {
    const document = await validDocumentOf(app);
    expect(bodySchemaOf(document, 'POST /trees').properties.place).toEqual({ anyOf: [ref('Place'), { type: 'null' }] });
    const withLeaf = (label) => ({
      name: 'a',
      root: { label: null, children: [{ label: '', children: [{ label }] }] },
    });
    expect([allows(document, 'POST /trees', withLeaf('a')), allows(document, 'POST /trees', withLeaf(1))]).toEqual([
      true,
      false,
    ]);
  });
});

describe('a Standard Schema, where unknown keys are refused', () => {
  const app = useApp('fastify', { options: { unknownKeys: 'refuse' }, providers: [handlerFor(ByZod)] });

  it('refuses them at every depth, as the document does', async () => {
    const body = { ...order, lines: [{ quantity: 1, other: 1 }] };
    expect(faultsOf(await app.send('POST /zod', { body }))).toEqual(['lines[0].other whitelistValidation']);
    const document = await validDocumentOf(app);
    expect([allows(document, 'POST /zod', order), allows(document, 'POST /zod', body)]).toEqual([true, false]);
  });
});

it.each([
  [v.string(), /Wrap it in toStandardJsonSchema/],
  [z.date(), /cannot be documented.*"jsonSchema"/],
  [{}, /needs a Standard Schema/],
])('stops the boot for a schema that cannot be documented (%#)', async (schema: any, cure) => {
  @Api.Post('/things')
  class AddThing {
    @MatchesSchema(schema) value!: unknown;
  }
  await expect(startApp('express', { providers: [handlerFor(AddThing)] })).rejects.toThrow(cure);
});
