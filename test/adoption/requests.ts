import { gzipSync } from 'node:zlib';

const POST = 'POST /api/v1/notes';
const typed = (type, body) => ({ body, headers: { 'content-type': type } });
const NO_KEY = { headers: { 'x-api-key': undefined } };

/** For each route, requests by name: the first is an ordinary one, and the rest are faulty or odd. */
export const REQUESTS = {
  create: {
    'a note': [POST, { body: { title: 'Bread', stars: 2, due: '2030-01-02T03:04:05Z' } }],
    'a note with an unknown key': [POST, { body: { title: 'Bread', id: 9 } }],
    'a note without a key': [POST, { body: { title: 'Bread' }, ...NO_KEY }],
    'a short title': [POST, { body: { title: 'B' } }],
    'a missing title': [POST, { body: {} }],
    'a number as text': [POST, { body: { title: 'Bread', stars: '2' } }],
    'null for an optional field': [POST, { body: { title: 'Bread', stars: null } }],
    'a day that does not exist': [POST, { body: { title: 'Bread', due: '2030-02-30' } }],
    'a date as a number': [POST, { body: { title: 'Bread', due: 0 } }],
    'a crash': [POST, { body: { title: 'crash' } }],
    'broken JSON': [POST, { body: '{"title":' }],
    'broken JSON without a key': [POST, { body: '{"title":', ...NO_KEY }],
    'an empty body': [POST, { body: '' }],
    'a list as the body': [POST, { body: [] }],
    'a form': [POST, typed('application/x-www-form-urlencoded', 'title=Bread')],
    'plain text': [POST, typed('text/plain', '{"title":"Bread"}')],
    'a +json type': [POST, typed('application/vnd.api+json', '{"title":"Bread"}')],
    'bytes that are not UTF-8': [POST, { body: Buffer.from('{"title":"Café"}', 'latin1') }],
    'a packed body': [POST, { body: gzipSync('{"title":"Bread"}'), headers: { 'content-encoding': 'gzip' } }],
    'a body of 200 kB': [POST, { body: { title: 'Bread', padding: 'x'.repeat(200_000) } }],
    'deep nesting': [POST, { body: `{"title":"Bread","x":${'['.repeat(70)}${']'.repeat(70)}}` }],
    'a __proto__ key': [POST, { body: '{"title":"Bread","__proto__":{"stars":9}}' }],
  },
  list: {
    'all notes': ['GET /api/v1/notes?limit=5'],
    'a HEAD': ['HEAD /api/v1/notes'],
    'a trailing slash': ['GET /api/v1/notes/'],
    'a path in capitals': ['GET /api/v1/NOTES'],
    'any tag in If-None-Match': ['GET /api/v1/notes', { headers: { 'if-none-match': '*' } }],
    'an Accept of XML': ['GET /api/v1/notes', { headers: { accept: 'application/xml' } }],
    '"false" in a query': ['GET /api/v1/notes?pinned=false'],
    'an empty number': ['GET /api/v1/notes?limit='],
    'a hexadecimal number': ['GET /api/v1/notes?limit=0x1'],
    'a number sent twice': ['GET /api/v1/notes?limit=1&limit=2'],
  },
  count: { 'the count, without a key': ['GET /api/v1/notes/count', NO_KEY] },
  get: {
    'one note': ['GET /api/v1/notes/1'],
    'no result': ['GET /api/v1/notes/9'],
    'an id that is no number': ['GET /api/v1/notes/x'],
    'an id past 2^53': ['GET /api/v1/notes/9007199254740993'],
    'an id with an exponent': ['GET /api/v1/notes/1e0'],
  },
  getTitle: { 'version 2': ['GET /api/v2/notes/1'], 'an HttpException': ['GET /api/v2/notes/9'] },
  rename: {
    'a new title': ['PATCH /api/v1/notes/2', { body: { title: 'Bills' } }],
    'a faulty id and a faulty title': ['PATCH /api/v1/notes/x', { body: { title: 'B' } }],
  },
  remove: { 'a removal': ['DELETE /api/v1/notes/2'], 'an error with a filter': ['DELETE /api/v1/notes/1'] },
};

/** Requests that belong to no route. */
export const STRAYS = {
  'an unknown path': ['GET /api/v1/nothing'],
  'an unknown version': ['GET /api/v3/notes/1'],
  'a path without the prefix': ['GET /v1/notes'],
  'a preflight': [
    'OPTIONS /api/v1/notes',
    { headers: { origin: 'https://example.com', 'access-control-request-method': 'POST' } },
  ],
};
