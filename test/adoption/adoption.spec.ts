import { ADAPTERS } from '../support/app.js';
import { startNotes } from './app.js';
import { ROUTES } from './notes.js';
import { REQUESTS, STRAYS } from './requests.js';

const ALL = Object.assign({}, STRAYS, ...Object.values(REQUESTS));

/** What a request gets from the controller, on Express and on Fastify, and what it gets from the command. */
const STATUS_CHANGES = {
  'a number as text': [201, 201, 400],
  'null for an optional field': [201, 201, 400],
  'a day that does not exist': [201, 201, 400],
  'a date as a number': [201, 201, 400],
  'broken JSON without a key': [400, 400, 401],
  'a form': [201, 201, 415],
  'plain text': [400, 400, 415],
  'a +json type': [400, 415, 201],
  'bytes that are not UTF-8': [201, 201, 400],
  'a packed body': [201, 400, 201],
  'a body of 200 kB': [413, 201, 201],
  'deep nesting': [201, 201, 400],
  'a __proto__ key': [201, 400, 201],
  'any tag in If-None-Match': [304, 200, 200],
  'a hexadecimal number': [200, 200, 400],
  'no result': [200, 200, 204],
  'an id past 2^53': [200, 200, 400],
};

/** The ids of the notes that the controller lists, and of those that the command lists. */
const RESULT_CHANGES = { '"false" in a query': [[1], [2]], 'an empty number': [[], [1, 2]] };

const withoutTag = ({ headers: { etag, ...headers }, ...reply }) => ({ ...reply, headers });

async function answersOf(app, requests) {
  const answers = {};
  for (const [name, request] of Object.entries<any>(requests)) answers[name] = await app.ask(...request);
  return answers;
}

describe.each(ADAPTERS)('an app that adopts the module, on %s', (adapter) => {
  let before, after, afterWithOwnErrors;

  async function record(requests, ...definition) {
    const app = await startNotes(adapter, ...definition);
    return answersOf(app, requests).finally(app.close);
  }

  beforeAll(async () => {
    const put = { put: ['PUT /api/v1/notes/1'] };
    before = await record({ ...ALL, ...put });
    after = await record({ ...ALL, ...put }, ROUTES);
    afterWithOwnErrors = await record(ALL, ROUTES, { problems: { enabled: false } });
  });

  const steps = [
    ...ROUTES.map((_, count) => ROUTES.slice(0, count)),
    ...ROUTES.map((_, count) => ROUTES.slice(count)),
  ].map((moved) => [moved.join(', ') || 'nothing', moved] as const);

  it.each(steps)('with %s moved, answers on all other routes as before, to the byte', async (_, moved) => {
    const answers = await record(ALL, moved);
    const unmoved = ROUTES.filter((route) => !moved.includes(route));
    for (const name of [STRAYS, ...unmoved.map((route) => REQUESTS[route])].flatMap(Object.keys)) {
      expect({ name, ...answers[name] }).toEqual({ name, ...before[name] });
    }
    for (const name of moved.flatMap((route) => Object.keys(REQUESTS[route]))) {
      expect([name, answers[name].status]).toEqual([name, after[name].status]);
    }
  });

  it('gives the same reply on a moved route, under its prefix, version, guard and interceptor', () => {
    const successes = Object.keys(ALL).filter((name) => before[name].status < 300 && !(name in STATUS_CHANGES));
    const unchanged = successes.filter((name) => !(name in RESULT_CHANGES));
    expect(unchanged).toEqual(expect.arrayContaining(ROUTES.map((route) => Object.keys(REQUESTS[route])[0])));
    for (const name of unchanged) {
      expect({ name, ...withoutTag(after[name]) }).toEqual({ name, ...withoutTag(before[name]) });
    }
  });

  it('changes only the statuses that the migration page lists', () => {
    const statuses = (answers) => Object.fromEntries(Object.keys(ALL).map((name) => [name, answers[name].status]));
    const column = (at) => Object.fromEntries(Object.entries(STATUS_CHANGES).map(([name, row]) => [name, row[at]]));
    expect(statuses(before)).toMatchObject(column(ADAPTERS.indexOf(adapter)));
    expect(statuses(after)).toEqual({ ...statuses(before), ...column(2) });
    expect(statuses(afterWithOwnErrors)).toEqual(statuses(after));
  });

  it.each(Object.entries(RESULT_CHANGES))('reads %s anew', (name, ids) => {
    expect([before, after].map((answers) => answers[name].json.data.map(({ id }) => id))).toEqual(ids);
  });

  it('answers another method on a moved path with 405, where it was 404', () => {
    expect([before.put.status, after.put.status]).toEqual([404, 405]);
    expect(after.put.headers.allow).toBe('DELETE, GET, HEAD, PATCH');
  });

  it('sends no ETag unasked, as Express did', () => {
    expect('etag' in before['one note'].headers).toBe(adapter === 'express');
    expect(after['one note'].headers).not.toHaveProperty('etag');
  });

  it('answers errors with problem details in place of the catch-all filter', () => {
    expect(before['an HttpException'].json).toEqual({ code: 404, reason: 'No such note.' });
    expect(after['an HttpException'].json).toMatchObject({ status: 404, title: 'Not Found', detail: 'No such note.' });
    expect(after['an HttpException'].headers['content-type']).toBe('application/problem+json; charset=utf-8');
  });

  it('keeps a filter for a named error', () => {
    expect(after['an error with a filter']).toMatchObject({ status: 423, json: { locked: true } });
  });

  it.each(['a note without a key', 'a short title', 'a crash', 'an HttpException', 'an error with a filter'])(
    'with problem details off, keeps the error body for %s',
    (name) => expect(afterWithOwnErrors[name]).toEqual(before[name]),
  );

  it('names all faulty fields at once, and a missing one once', () => {
    expect(afterWithOwnErrors['a faulty id and a faulty title'].json.reason).toEqual([
      'id must be an integer number',
      'title must be longer than or equal to 3 characters',
    ]);
    expect(afterWithOwnErrors['a missing title'].json.reason).toEqual(['title should not be null or undefined']);
  });
});
