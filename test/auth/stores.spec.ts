import { CamelCasePlugin, Kysely, SqliteDialect } from 'kysely';
import Sqlite from 'libsql';
import { InMemorySessionStore, sessionStoreContract } from 'nest-command-api/auth';
import { RedisSessionStore } from 'nest-command-api/redis';
import { SqlSessionStore } from 'nest-command-api/sql';
import { describeSharedStores } from './stores.js';

function itKeepsTheContract(create) {
  let store;
  beforeAll(() => (store = create()).open?.());
  afterAll(() => store.close?.());
  for (const [rule, check] of Object.entries(sessionStoreContract)) it(rule, () => check(store));
}

describe('a session store, in memory', () => itKeepsTheContract(() => new InMemorySessionStore()));

describeSharedStores('a session store', ({ Store, place }) => {
  itKeepsTheContract(() => new Store(place()));

  it('comes up when several instances start together', async () => {
    const options = place();
    const stores = Array.from({ length: 4 }, () => new Store(options));
    const counts = await Promise.all(stores.map((store) => store.addAttempts('key', 1, Date.now() + 60_000)));
    await Promise.all(stores.map((store) => store.close()));
    expect(counts.map(({ count }) => count).sort()).toEqual([1, 2, 3, 4]);
  });
});

describe("a session store on the app's own Kysely", () => {
  const connect = () =>
    new Kysely({ dialect: new SqliteDialect({ database: new Sqlite(':memory:') }), plugins: [new CamelCasePlugin()] });

  itKeepsTheContract(() => new SqlSessionStore({ db: connect() }));

  it('refuses tables that a newer release has migrated', async () => {
    const db = connect();
    await new SqlSessionStore({ db }).open();
    await db.insertInto('command_api_migrations').values({ store: 'sessions', version: 2 }).execute();
    await expect(new SqlSessionStore({ db }).open()).rejects.toThrow('at version 2, and this release knows 1');
  });

  it('tells how many rows it purged, however many', async () => {
    const store = new SqlSessionStore({ db: connect() });
    await store.revoke(Array.from({ length: 2500 }, (_, id) => ({ kind: 'token', id: `${id}`, expiresAt: 1 })));
    expect([await store.purge(), await store.purge()]).toEqual([2500, 0]);
  });
});

describe('the contract', () => {
  it('fails a store whose replacement is not atomic', async () => {
    const careless = Object.assign(new InMemorySessionStore(), { replace: async () => true });
    await expect(sessionStoreContract['lets one of many simultaneous replacements win'](careless)).rejects.toThrow();
  });
});

it.each([
  [() => new SqlSessionStore({}), 'either a url or a db'],
  [() => new SqlSessionStore({ url: 'mysql://root:hunter2@localhost/app' }), 'cannot use a mysql:// URL'],
  [() => new SqlSessionStore({ url: ':memory:', tablePrefix: 'a"; drop' }), 'tablePrefix takes'],
  [() => new RedisSessionStore({ url: undefined }), 'needs a url'],
])('refuses a store with faulty options (%#)', (create, message) => expect(create).toThrow(message));
