import { changesBetween } from './changes.js';

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const json = (name) => ({ content: { 'application/json': { schema: ref(name) } } });

function documentWith(change) {
  const input = {
    type: 'object',
    required: ['name'],
    properties: {
      name: { type: 'string', maxLength: 10 },
      size: { type: 'number' },
      note: { type: ['string', 'null'] },
      kind: { type: 'string', enum: ['a', 'b'] },
      parent: ref('Input'),
    },
  };
  const owner = { type: 'object', properties: { type: { type: 'string' }, schema: { type: 'string' } } };
  const result = {
    type: 'object',
    required: ['id'],
    properties: { id: { type: 'integer' }, note: { type: 'string' }, owners: { type: 'array', items: ref('Owner') } },
  };
  const query = { name: 'q', in: 'query', required: false, schema: { type: 'string' } };
  const post = {
    parameters: [query],
    requestBody: { required: true, ...json('Input') },
    responses: { 201: { description: '', ...json('Result') }, 409: { description: '' } },
  };
  const document = {
    openapi: '3.1.0',
    paths: { '/a': { post }, '/b': { get: { security: [{ bearer: [] }], responses: { 200: { description: '' } } } } },
    info: { title: 'Notes' },
    components: {
      schemas: { Input: input, Result: result, Owner: owner, Unused: { type: 'string' } },
      securitySchemes: { key: { type: 'apiKey', in: 'header', name: 'X-Key' } },
    },
  };
  change({ document, post, query, input, result, owner, fields: input.properties });
  return document;
}

const changesOf = (change) =>
  changesBetween(
    documentWith(() => {}),
    documentWith(change),
  );

it.each<[string, any]>([
  ['GET /b: removed', ({ document }) => delete document.paths['/b']],
  ['POST /a: reply 201, field note removed', ({ result }) => delete result.properties.note],
  ['POST /a: reply 201, field owners[].type removed', ({ owner }) => delete owner.properties.type],
  ['POST /a: reply 201, required removed: "id"', ({ result }) => (result.required = [])],
  [
    'POST /a: reply 201, field id, type changed: "integer" to "number"',
    ({ result }) => (result.properties.id.type = 'number'),
  ],
  [
    'POST /a: reply 201, field note, type changed: "string" to ["string","null"]',
    ({ result }) => (result.properties.note.type = ['string', 'null']),
  ],
  ['POST /a: reply 201 removed', ({ post }) => delete post.responses[201]],
  ['POST /a: body, required added: "size"', ({ input }) => input.required.push('size')],
  ['POST /a: body, field size, type changed: "number" to "integer"', ({ fields }) => (fields.size.type = 'integer')],
  [
    'POST /a: body, field note, type changed: ["string","null"] to "string"',
    ({ fields }) => (fields.note.type = 'string'),
  ],
  ['POST /a: body, field name, maxLength changed: 10 to 5', ({ fields }) => (fields.name.maxLength = 5)],
  ['POST /a: body, field kind, enum removed: "b"', ({ fields }) => fields.kind.enum.pop()],
  ['POST /a: body, field name, enum added: "x"', ({ fields }) => (fields.name.enum = ['x'])],
  ['POST /a: body, additionalProperties added: false', ({ input }) => (input.additionalProperties = false)],
  ['POST /a: reply 201, field note, nullable added: true', ({ result }) => (result.properties.note.nullable = true)],
  ['GET /b: body added', ({ document, post }) => (document.paths['/b'].get.requestBody = post.requestBody)],
  ['POST /a: query parameter q, required added: true', ({ query }) => (query.required = true)],
  ['POST /a: query parameter q, type changed: "string" to "integer"', ({ query }) => (query.schema.type = 'integer')],
  ['POST /a: query parameter q, maxLength added: 3', ({ query }) => (query.schema.maxLength = 3)],
  [
    'POST /a: header parameter h added',
    ({ post }) => post.parameters.push({ name: 'h', in: 'header', required: true }),
  ],
  ['POST /a: security changed: [] to [{"bearer":[]}]', ({ document }) => (document.security = [{ bearer: [] }])],
  [
    'GET /b: security changed: [{"bearer":[]}] to [{"bearer":["x"]}]',
    ({ document }) => document.paths['/b'].get.security[0].bearer.push('x'),
  ],
])('calls this breaking: %s', async (text, change) => {
  expect(await changesOf(change)).toContainEqual({ text, breaking: true });
});

it.each<[string, any]>([
  ['a new operation', ({ document }) => (document.paths['/c'] = { get: { responses: {} } })],
  ['a new result field', ({ result }) => (result.properties.more = { type: 'string' })],
  ['a new optional input', ({ fields }) => (fields.more = { type: 'string' })],
  ['a new optional parameter', ({ post }) => post.parameters.unshift({ name: 'r', in: 'query', required: false })],
  ['an input that becomes optional', ({ input }) => (input.required = [])],
  ['an input that becomes nullable', ({ fields }) => (fields.size.type = ['number', 'null'])],
  ['an input that becomes nullable in 3.0', ({ fields }) => (fields.size.nullable = true)],
  ['a result that promises no other fields', ({ result }) => (result.additionalProperties = false)],
  ['a higher limit', ({ fields }) => (fields.name.maxLength = 50)],
  ['one more accepted value', ({ fields }) => fields.kind.enum.unshift('c')],
  ['an enum that is lifted', ({ fields }) => delete fields.kind.enum],
  ['a problem that no longer occurs', ({ post }) => delete post.responses[409]],
  ['a route that becomes public', ({ document }) => (document.paths['/b'].get.security = [])],
  ['one more way to authenticate', ({ document }) => document.paths['/b'].get.security.push({ key: [] })],
])('reports %s as harmless', async (_, change) => {
  expect(new Set((await changesOf(change)).map(({ breaking }) => breaking))).toEqual(new Set([false]));
});

it('reports a shared schema in every operation that uses it, each by its direction', async () => {
  const shared = ({ document, post }) => {
    document.paths['/b'].get.responses[200] = post.responses[201];
    document.paths['/b'].put = { requestBody: json('Owner'), responses: {} };
  };
  const changed = (parts) => [shared(parts), (parts.owner.properties.schema.maxLength = 3)];
  const changes = await changesBetween(documentWith(shared), documentWith(changed));
  expect(changes.map(({ text, breaking }) => [text.split(':')[0], breaking])).toEqual([
    ['POST /a', false],
    ['GET /b', false],
    ['PUT /b', true],
  ]);
});

it.each<[string, boolean, any]>([
  ['info.title changed: "Notes" to "Diary"', false, ({ document }) => (document.info.title = 'Diary')],
  ['servers added: [{"url":"/v2"}]', false, ({ document }) => (document.servers = [{ url: '/v2' }])],
  ['webhooks added: {"done":{}}', false, ({ document }) => (document.webhooks = { done: {} })],
  [
    'components.schemas.Unused.type changed: "string" to "number"',
    false,
    ({ document }) => (document.components.schemas.Unused.type = 'number'),
  ],
  [
    'components.securitySchemes.key.in changed: "header" to "query"',
    true,
    ({ document }) => (document.components.securitySchemes.key.in = 'query'),
  ],
])('names a change outside the operations: %s', async (text, breaking, change) => {
  expect(await changesOf(change)).toEqual([{ text, breaking }]);
});

it('names a difference that means nothing to a client', async () => {
  expect((await changesOf(({ fields }) => fields.kind.enum.reverse()))[0]).toEqual({
    text: 'components.schemas.Input.properties.kind.enum.0 changed: "a" to "b"',
    breaking: false,
  });
});
