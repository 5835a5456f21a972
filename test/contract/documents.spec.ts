import { createServer } from 'node:http';
import { readContract } from '../../libs/contract/src/model/read-contract.js';
import { documentOf, json, responses, useFiles } from './files.js';

const write = useFiles();

const CLEAN = `openapi: '3.0.3'
info: { title: Café, version: '1.10' }
paths:
  /notes:
    get:
      operationId: listNotes
      parameters:
        - { name: since, in: query, schema: { type: string, format: date, default: '2024-01-31' } }
        - { name: answer, in: query, schema: { type: string, enum: ['yes', 'no', '1.10', '007', 'true'] } }
      responses:
        '200': { description: OK }
    post:
      operationId: addNote
      responses:
        '200': { description: OK }
        '201': { description: Created }
`;

const read = async (content) => (await readContract(write({ 'api.yaml': content }))).document;

describe('a document as people save it', () => {
  it.each([
    ['a byte-order mark', `\uFEFF${CLEAN}`],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['UTF-16LE', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le').swap16()],
    ['UTF-16 with no mark', Buffer.from(CLEAN, 'utf16le')],
    ['unquoted status codes, dates, versions and words', CLEAN.replaceAll("'", '')],
    [
      'anchors and merge keys',
      CLEAN.replace('responses:', 'responses: &ok').replace(/'200'.*(?=\n +'201')/, '<<: *ok'),
    ],
  ])('is the clean one, with %s', async (_, content) => {
    expect(await read(content)).toEqual(await read(CLEAN));
  });

  it('keeps an unquoted date and version as they were written', async () => {
    const { info, paths } = await read(CLEAN.replaceAll("'", ''));
    expect(info).toEqual({ title: 'Café', version: '1.10' });
    expect(paths['/notes'].get.parameters[0].schema).toMatchObject({ default: '2024-01-31' });
  });

  it('is read as JSON with a byte-order mark and tabs', async () => {
    const text = `\uFEFF${JSON.stringify(await read(CLEAN), null, '\t')}`;
    expect(await read(text)).toEqual(await read(CLEAN));
  });

  it('takes a description that was left empty', async () => {
    const { paths } = await read(CLEAN.replace('description: Created', 'description: '));
    expect(paths['/notes'].post.responses[201]).toEqual({ description: '' });
  });

  it('takes an unquoted "swagger: 2.0"', async () => {
    const text =
      'swagger: 2.0\ninfo: {title: T, version: 1.0}\npaths: {/a: {get: {responses: {200: {description: OK}}}}}';
    expect(await read(text)).toMatchObject({ info: { version: '1.0' }, paths: { '/a': { get: {} } } });
  });
});

describe('a broken document is refused with the file, the place and the cause', () => {
  it.each([
    ['bad YAML', CLEAN.replace('    post:', '   post:'), /api\.yaml:12:\d+: this is not valid YAML or JSON/],
    ['a key twice', CLEAN.replace('post:', 'get:'), /api\.yaml:12:\d+: .*duplicate/],
    ['a legacy code page', Buffer.from(CLEAN, 'latin1'), /api\.yaml:2: .*Save the file as UTF-8/],
    ['an empty file', '', /api\.yaml: .*(empty|no OpenAPI document)/],
    ['another version', CLEAN.replace('3.0.3', '4.0.0'), /api\.yaml:1:1 .*4\.0\.0 is not supported/],
    [
      'an unknown type',
      CLEAN.replace('type: string', 'type: text'),
      /api\.yaml:8:\d+ at .*"type" must be one of array/,
    ],
    ['a misspelt key', CLEAN.replace('parameters', 'paramters'), /api\.yaml:7:7 .*"paramters" is not allowed/],
    ['an unknown place', CLEAN.replace('in: query', 'in: Query'), /api\.yaml:8:\d+ .*"in" must be one of path, query/],
    ['an id twice', CLEAN.replace('addNote', 'listNotes'), /api\.yaml:13:7 .*GET \/notes has this operationId too/],
    ['a bad pattern', CLEAN.replace('format: date', "pattern: '('"), /api\.yaml:8:.*no regular expression/],
    [
      'a placeholder with no parameter',
      CLEAN.replace('/notes', '/notes/{id}'),
      /api\.yaml:5:5 .*\{id\} has no parameter/,
    ],
    ['a query in a path', CLEAN.replace('/notes', '/notes?all'), /api\.yaml:4:3 .*cannot be routed/],
    ['an undefined scheme', `${CLEAN}security: [{ key: [] }]`, /api\.yaml:5:5 .*scheme "key" is not defined/],
    [
      'a reference to nothing',
      CLEAN.replace(/schema: \{.*?\}/, "schema: { $ref: '#/components/schemas/Day' }"),
      /api\.yaml:8:\d+ at #\/paths\/~1notes\/get\/parameters\/0\/schema: .*Day" leads nowhere/,
    ],
    ['an alias inside itself', `${CLEAN}x-loop: &loop [*loop]`, /api\.yaml.*(holds itself|alias)/],
  ])('%s', async (_, content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });

  it('a file that is not there', async () => {
    await expect(readContract('no-such.yaml')).rejects.toThrow('no-such.yaml does not exist.');
  });

  it('a mistake in a file that it refers to', async () => {
    const root = write({
      'api.json': documentOf({ '/a': { post: { requestBody: json({ $ref: 'parts/a.yaml' }), responses } } }),
      'parts/a.yaml': 'type: object\nproperties:\n  n: { minimum: low }',
    });
    await expect(readContract(root)).rejects.toThrow(
      /a\.yaml:3:8 at #\/properties\/n\/minimum: "minimum" must be number/,
    );
  });
});

describe('references', () => {
  const referring = ($ref) => documentOf({ '/a': { post: { requestBody: json({ $ref }), responses } } });

  it('join several files, with a cycle between them', async () => {
    const { document, operations } = await readContract(
      write({
        'api.json': documentOf({ '/teams': { $ref: 'paths/teams.json' } }),
        'paths/teams.json': { post: { requestBody: json({ $ref: '../my schemas/Team.yaml' }), responses } },
        'my schemas/Team.yaml': "properties: { lead: { $ref: 'people.yaml#/Person' } }",
        'my schemas/people.yaml': 'Person: { properties: { team: { $ref: Team.yaml } } }',
      }),
    );
    expect(operations[0].fields.map(({ name }) => name)).toEqual(['lead']);
    expect(document.components.schemas).toEqual({
      Team: { properties: { lead: { $ref: '#/components/schemas/Person' } } },
      Person: { properties: { team: { $ref: '#/components/schemas/Team' } } },
    });
  });

  it('are not looked for in examples, or in the names of properties', async () => {
    const schema = { properties: { $ref: { type: 'string' } }, examples: [{ $ref: 'nowhere.yaml' }] };
    const { operations } = await readContract(documentOf({ '/a': { post: { requestBody: json(schema), responses } } }));
    expect(operations[0].fields.map(({ name }) => name)).toEqual(['$ref']);
  });

  describe('to the network', () => {
    const asked = [];
    const server = createServer(({ url }, response) => {
      asked.push(url);
      if (url === '/moved.yaml') response.writeHead(302, { location: '/pet.yaml' });
      response.end(url === '/local.yaml' ? `$ref: file://${write({ 'own.yaml': '{}' })}` : 'properties: { name: {} }');
    });
    let origin;
    beforeAll(async () => {
      await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
      origin = `http://127.0.0.1:${(server.address() as any).port}`;
    });
    afterAll(() => server.close().closeAllConnections());

    it('are refused, and nothing is fetched', async () => {
      await expect(readContract(referring(`${origin}/pet.yaml`))).rejects.toThrow(/is on the network.*allowOrigins/);
      expect(asked).toEqual([]);
    });

    it('are followed to an allowed origin', async () => {
      const { operations } = await readContract(referring(`${origin}/pet.yaml`), [origin]);
      expect(operations[0].fields.map(({ name }) => name)).toEqual(['name']);
    });

    it('follow no redirect, and lead to no local file', async () => {
      await expect(readContract(referring(`${origin}/moved.yaml`), [origin])).rejects.toThrow('answered 302');
      await expect(readContract(referring(`${origin}/local.yaml`), [origin])).rejects.toThrow(
        'may not refer to a local',
      );
    });
  });
});

it.each([
  ['https://api.example.com/v2/', '/v2'],
  ['/v2', '/v2'],
  ['v2', '/v2'],
  ['api.example.com/v2', '/v2'],
  ['https://api.example.com', ''],
  ['{scheme}://{host}/{version}', '/v3'],
])('the server %s has the base path "%s"', async (url, basePath) => {
  const variables = { scheme: { default: 'https' }, host: { default: 'example.com' }, version: { default: 'v3' } };
  const document = documentOf({ '/a': { get: { responses } } }, { servers: [{ url, variables }] });
  expect((await readContract(document)).operations[0].basePath).toBe(basePath);
});
