import { ADAPTERS, pathsOf, useApp } from '../support/app.js';
import { echoing } from './echo.js';
import { documentOf, json, ref, responses } from './files.js';

const [string, integer] = [{ type: 'string' }, { type: 'integer' }];
const list = { type: 'array', items: integer };
const object = { type: 'object', properties: { R: integer, G: integer } };
const FORM = 'application/x-www-form-urlencoded';

const parameter = (place, name, schema, rest = {}) => ({
  name,
  in: place,
  schema,
  required: place === 'path',
  ...rest,
});
const get = (...parameters) => ({ get: { parameters, responses } });
const post = (body, ...parameters) => ({ post: { parameters, requestBody: { required: true, ...body }, responses } });

const STYLES: [place: string, style: string, explode: boolean, list?: string, object?: string, single?: string][] = [
  ['path', 'simple', false, '/1,2', '/R,1,G,2', '/1'],
  ['path', 'simple', true, '/1,2', '/R=1,G=2'],
  ['path', 'label', false, '/.1,2', '/.R,1,G,2', '/.1'],
  ['path', 'label', true, '/.1.2', '/.R=1.G=2'],
  ['path', 'matrix', false, '/;c=1,2', '/;c=R,1,G,2', '/;c=1'],
  ['path', 'matrix', true, '/;c=1;c=2', '/;R=1;G=2', '/;c=1'],
  ['query', 'form', false, '?c=1,2', '?c=R,1,G,2'],
  ['query', 'form', true, '?c=1&c=2', '?R=1&G=2', '?c=1'],
  ['query', 'spaceDelimited', false, '?c=1%202', '?c=R%201%20G%202'],
  ['query', 'pipeDelimited', false, '?c=1%7C2', '?c=R%7C1%7CG%7C2'],
  ['query', 'deepObject', true, undefined, '?c[R]=1&c[G]=2'],
];
const styleCases = STYLES.flatMap(([place, style, explode, ...texts]) =>
  [
    [list, [1, 2]],
    [object, { R: 1, G: 2 }],
    [integer, 1],
  ].flatMap(([schema, value], at) => {
    const base = `/${style}-${explode}-${at}`;
    const item = get(parameter(place, 'c', schema, { style, explode }));
    return texts[at] ? [{ path: place === 'path' ? `${base}/{c}` : base, item, url: base + texts[at], value }] : [];
  }),
);

const schemas = {
  Pet: { oneOf: [ref('Cat'), ref('Dog')], discriminator: { propertyName: 'kind' } },
  Cat: { type: 'object', required: ['lives'], properties: { kind: string, lives: integer } },
  Dog: { type: 'object', properties: { kind: string, bark: string } },
  Tree: { oneOf: [integer, { type: 'array', items: ref('Tree') }, { type: 'array', minItems: 2, items: ref('Tree') }] },
};

const document = documentOf(
  {
    ...Object.fromEntries(styleCases.map(({ path, item }) => [path, item])),
    '/Calls/{Sid}.json': get(parameter('path', 'Sid', string)),
    '/jobs/{id}': get(parameter('path', 'id', string)),
    '/jobs/{id}:cancel': get(parameter('path', 'id', integer)),
    '/users/{user-id}': get(parameter('path', 'user-id', integer)),
    '/text': get(
      parameter('query', 'on', { type: 'boolean' }),
      parameter('query', 'n', integer),
      parameter('query', 's', string),
      parameter('query', 'size', { oneOf: [integer, { type: 'string', enum: ['all'] }] }),
      parameter('query', 'where', undefined, json(object)),
      parameter('query', 'untyped', { properties: { n: integer } }, { style: 'deepObject' }),
      parameter('header', 'X-Ids', list),
      parameter('cookie', 'theme', string),
    ),
    '/open': get(
      parameter('query', 'n', integer),
      parameter('query', 'rest', { type: 'object', additionalProperties: integer }),
    ),
    '/clash/{id}': post(
      json({ properties: { id: string, constructor: string } }),
      parameter('path', 'id', integer),
      parameter('query', 'id', string),
    ),
    '/list': post(json(list)),
    '/pets': post(json(ref('Pet'))),
    '/tree': post(json(ref('Tree'))),
    '/closed': post(json({ properties: { a: integer }, additionalProperties: false, minProperties: 1 })),
    '/labels': post(json({ properties: { a: integer, free: {} }, additionalProperties: string })),
    '/optional': post({ required: false, ...json({ required: ['a'], properties: { a: integer, b: { default: 2 } } }) }),
    '/note': post({ content: { 'text/plain': { schema: { type: 'string', maxLength: 5 } } } }),
    '/blob': post({ content: { 'application/octet-stream': {} } }),
    '/form': post({
      content: {
        [FORM]: {
          schema: { properties: { ids: list, color: object, meta: object } },
          encoding: { ids: { explode: false }, color: { style: 'form' } },
        },
      },
    }),
    '/either': post({
      content: {
        'multipart/form-data': {
          schema: {
            oneOf: [
              { required: ['file'], properties: { file: { type: 'string', format: 'binary' } } },
              { required: ['url'], properties: { url: string } },
            ],
          },
        },
      },
    }),
  },
  { components: { schemas } },
);

const collection = (place, name, collectionFormat?) => ({ name, in: place, ...list, collectionFormat });
const answers = { 200: { description: 'OK', schema: {} } };
const formats = (place) => [
  collection(place, 'plain'),
  ...['csv', 'ssv', 'tsv', 'pipes', 'multi'].map((it) => collection(place, it, it)),
];
const swagger = {
  swagger: '2.0',
  info: { title: 'Old', version: '1' },
  basePath: '/old',
  paths: {
    '/query': { get: { parameters: [...formats('query'), collection('header', 'h', 'pipes')], responses: answers } },
    '/form': { post: { consumes: [FORM], parameters: formats('formData'), responses: answers } },
    '/file': {
      post: {
        consumes: ['multipart/form-data'],
        parameters: [{ name: 'file', in: 'formData', type: 'file', required: true }],
        responses: answers,
      },
    },
    '/body': { post: { parameters: [{ name: 'body', in: 'body', schema: object }], responses: answers } },
  },
};

describe.each(ADAPTERS)('requests to a contract on %s', (adapter) => {
  const app = useApp(adapter, echoing(document));
  const old = useApp(adapter, echoing(swagger));
  const strict = useApp(
    adapter,
    echoing(document, {}, { options: { unknownKeys: 'refuse', limits: { violations: 3 } } }),
  );
  const got = async (line, options?) => (await app.send(line, options)).json;
  const faults = async (line, options?) =>
    (await got(line, options)).violations?.map((it) => `${it.propertyPath} ${it.type}`);
  const typed = (type, body) => ({ body, headers: { 'content-type': type } });
  const upload = async (url) => {
    const body = new FormData();
    body.set('file', new File(['abc'], 'a.txt'));
    return (await fetch(url, { method: 'POST', body })).json();
  };

  it.each(styleCases)('reads $url', async ({ url, value }) => {
    expect(await got(`GET ${url}`)).toEqual({ c: value });
  });

  it.each([
    '/label-false-2/1',
    '/matrix-false-2/;d=1',
    '/matrix-true-0/;c=1;d=2',
    '/simple-false-1/R,1,G',
    '/simple-true-1/R=1,R=2',
  ])('refuses %s, which is not in its style', async (url) => expect(await faults(`GET ${url}`)).toEqual(['c style']));

  it.each([
    ['/Calls/CA1.2.json', { Sid: 'CA1.2' }],
    ['/jobs/7:cancel', { id: 7 }],
    ['/jobs/7', { id: '7' }],
    ['/users/7', { 'user-id': 7 }],
  ])('routes %s', async (url, fields) => expect(await got(`GET ${url}`)).toEqual(fields));

  it('converts text as on a command route', async () => {
    const headers = { 'x-ids': '1, 2', cookie: 'theme=dark' };
    expect(await got('GET /text?on=No&n=&s=&size=5&untyped[n]=1&where=%7B%22R%22:1%7D', { headers })).toEqual({
      on: false,
      s: '',
      size: 5,
      untyped: { n: 1 },
      where: { R: 1 },
      'X-Ids': [1, 2],
      theme: 'dark',
    });
    expect(await got('GET /text?size=all')).toEqual({ size: 'all' });
  });

  it.each([
    ['n=1.5', 'n isInt'],
    ['n=0x10', 'n isInt'],
    ['n=1&n=2', 'n isSingle'],
    ['n=9007199254740993', 'n isSafeNumber'],
    ['s=%FF', 's isUtf8'],
    ['where=%7B', 'where isJson'],
    ['where=%7B%22R%22:%221%22%7D', 'where.R isInt'],
  ])('refuses %s', async (query, fault) => expect(await faults(`GET /text?${query}`)).toEqual([fault]));

  it('gives an open object the keys that no other parameter has', async () => {
    expect(await got('GET /open?n=1&a=2&b=3')).toEqual({ n: 1, rest: { a: 2, b: 3 } });
  });

  it('gives a name to the first that wants it, and puts its place in front of a later one', async () => {
    expect(await got('POST /clash/1?id=q', { body: { id: 'b', constructor: 'c' } })).toEqual({
      id: 1,
      queryId: 'q',
      bodyId: 'b',
      bodyConstructor: 'c',
    });
  });

  it('puts a body that is no plain object in the field "body"', async () => {
    expect(await got('POST /list', { body: [1, 2] })).toEqual({ body: [1, 2] });
    expect(await got('POST /pets', { body: { kind: 'Cat', lives: 9, bark: 'x' } })).toEqual({
      body: { kind: 'Cat', lives: 9 },
    });
    expect(await got('POST /note', typed('text/plain', 'héllo'))).toEqual({ body: 'héllo' });
    expect(await got('POST /blob', typed('application/octet-stream', 'abc'))).toMatchObject({ body: { size: 3 } });
  });

  it('judges the body as a whole', async () => {
    expect(await faults('POST /list', { body: [1, '2'] })).toEqual(['[1] isInt']);
    expect(await faults('POST /list')).toEqual([' isDefined']);
    expect(await faults('POST /pets', { body: { kind: 'Eel' } })).toEqual(['kind isIn']);
    expect(await faults('POST /note', typed('text/plain', 'too long'))).toEqual([' maxLength']);
    expect(await faults('POST /closed', { body: { b: 1 } })).toEqual(['b whitelistValidation']);
    expect(await faults('POST /closed', { body: {} })).toEqual([' minProperties']);
  });

  it('keeps additional properties apart, and no key that could change a prototype', async () => {
    const { text } = await app.send('POST /labels', { body: '{"a":1,"x":"y","free":{"b":{"__proto__":{}}}}' });
    expect(JSON.parse(text)).toEqual({ a: 1, free: { b: {} }, additionalProperties: { x: 'y' } });
    expect(text).not.toContain('__proto__');
  });

  it('asks nothing of an optional body that was not sent', async () => {
    expect(await got('POST /optional')).toEqual({ b: 2 });
    expect(await faults('POST /optional', { body: {} })).toEqual(['a isDefined']);
  });

  it('answers a deep value of a recursive oneOf', async () => {
    const body = `${'['.repeat(60)}1${']'.repeat(60)}`;
    expect(await got('POST /tree', { body })).toEqual({ body: JSON.parse(body) });
  });

  it("follows a form's encoding", async () => {
    expect(await got('POST /form', typed(FORM, 'ids=1,2&R=3&meta=%7B%22G%22:4%7D'))).toEqual({
      ids: [1, 2],
      color: { R: 3 },
      meta: { G: 4 },
    });
  });

  it("takes a file from one of a form's alternatives", async () => {
    expect(await upload(`${app.url}/either`)).toMatchObject({ file: { name: 'a.txt', size: 3 } });
  });

  it('refuses unknown keys and stops at the limit of violations, as the module says', async () => {
    expect(pathsOf(await strict.send('GET /form-true-1?R=1&x=2'))).toEqual(['x']);
    expect(pathsOf(await strict.send('POST /optional', { body: { a: 1, x: 2 } }))).toEqual(['x']);
    expect((await strict.send('POST /list', { body: Array(50).fill('x') })).json.violations).toHaveLength(3);
  });

  it('reads the collection formats, bodies and files of Swagger 2.0', async () => {
    const text = 'plain=1,2&csv=1,2&ssv=1+2&tsv=1%092&pipes=1%7C2&multi=1&multi=2';
    const all = { plain: [1, 2], csv: [1, 2], ssv: [1, 2], tsv: [1, 2], pipes: [1, 2], multi: [1, 2] };
    expect((await old.send(`GET /old/query?${text}`, { headers: { h: '1|2' } })).json).toEqual({ ...all, h: [1, 2] });
    expect((await old.send('POST /old/form', typed(FORM, text))).json).toEqual(all);
    expect((await old.send('POST /old/body', { body: { R: 1 } })).json).toEqual({ R: 1 });
    expect(await upload(`${old.url}/old/file`)).toMatchObject({ file: { size: 3 } });
  });
});
