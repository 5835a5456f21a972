import { IsOptional, IsString } from 'class-validator';
import { CursorPage, cursorPageOf, CursorQuery, Page, pageOf, PageQuery } from 'nest-command-api';
import { ADAPTERS, pathsOf, useApp } from '../support/app.js';
import { route, Row, stored } from './support.js';

const all = [1, 2, 3, 4, 5].map((id) => stored(id));

class Search extends PageQuery({ itemsPerPage: 2, maxItemsPerPage: 4 }) {
  @IsOptional() @IsString() text?: string;
}

const linksOf = ({ headers }) =>
  Object.fromEntries([...headers.link.matchAll(/<(.*?)>; rel="(\w+)"/g)].map(([, url, relation]) => [relation, url]));

describe.each(ADAPTERS)('pages on %s', (adapter) => {
  const numbered = { returns: pageOf(Row), produces: ['application/json', 'text/csv'], groups: ['other'] };
  const api = useApp(adapter, {
    setup: (app) => app.setGlobalPrefix('api'),
    providers: [
      route(
        'GET /rows',
        numbered,
        (it) => new Page(all.slice(it.offset, it.offset + it.itemsPerPage), '5', it),
        Search,
      ),
      route('GET /none', numbered, (query) => new Page([], 0, query), PageQuery()),
      route(
        'GET /feed',
        { returns: cursorPageOf(Row) },
        ({ cursor }) => (cursor === 'a+/=&é>' ? new CursorPage([all[1]]) : new CursorPage([all[0]], 'a+/=&é>')),
        CursorQuery(),
      ),
    ],
  });

  it('gives a page with its totals, and links that keep the prefix and the query', async () => {
    const reply = await api.send('GET /api/rows?page=2&text=a%20b');
    const items = [3, 4].map((id) => ({ id, name: `row ${id}` }));
    expect(reply.json).toEqual({ items, page: 2, itemsPerPage: 2, totalItems: 5, totalPages: 3 });
    const to = (page) => `/api/rows?text=a%20b&page=${page}`;
    expect(linksOf(reply)).toEqual({ first: to(1), prev: to(1), next: to(3), last: to(3) });
  });

  it('links only to pages that exist', async () => {
    expect(Object.keys(linksOf(await api.send('GET /api/rows')))).toEqual(['first', 'next', 'last']);
    const beyond = await api.send('GET /api/rows?page=9');
    expect(beyond.json.items).toEqual([]);
    expect(linksOf(beyond)).toEqual({ first: '/api/rows?page=1', prev: '/api/rows?page=3', last: '/api/rows?page=3' });
    const none = await api.send('GET /api/none');
    expect(none.json).toEqual({ items: [], page: 1, itemsPerPage: 30, totalItems: 0, totalPages: 0 });
    expect(linksOf(none)).toEqual({ first: '/api/none?page=1', last: '/api/none?page=1' });
  });

  it.each(['itemsPerPage=5', 'itemsPerPage=0', 'page=0', 'page=1.5', 'page=x', 'page=1e12'])(
    'refuses %s',
    async (query) => {
      expect(pathsOf(await api.send(`GET /api/rows?${query}`))).toEqual([query.split('=')[0]]);
    },
  );

  it('lets no query add a link, and leaves out links that a proxy would refuse', async () => {
    expect(linksOf(await api.send('GET /api/rows?text=>;rel="x",<y')).last).toBe(
      '/api/rows?text=%3E;rel=%22x%22,%3Cy&page=3',
    );
    const long = await api.send(`GET /api/rows?text=${'x'.repeat(5000)}`);
    expect([long.status, long.headers.link]).toEqual([200, undefined]);
  });

  it("writes a page's items as CSV, with the total in a header", async () => {
    const { text, headers } = await api.send('GET /api/rows?page=3', { headers: { accept: 'text/csv' } });
    expect([text, headers['x-total-count']]).toEqual(['id,name\r\n5,row 5\r\n', '5']);
  });

  it('follows a cursor of any text to the last page', async () => {
    const first = await api.send('GET /api/feed?itemsPerPage=1&cursor=');
    expect(first.json).toEqual({ items: [{ id: 1, name: 'row 1' }], nextCursor: 'a+/=&é>' });
    const last = await api.send(`GET ${linksOf(first).next}`);
    expect(last.json).toEqual({ items: [{ id: 2, name: 'row 2' }], nextCursor: null });
    expect(linksOf(last)).toEqual({ first: '/api/feed?itemsPerPage=1' });
  });
});

it('refuses a default size above the ceiling, and a total that is no count', () => {
  expect(() => PageQuery({ itemsPerPage: 50, maxItemsPerPage: 10 })).toThrow('from 1 to maxItemsPerPage (10)');
  expect(() => new Page([], undefined, { page: 1, itemsPerPage: 1 })).toThrow('must be a count');
});
