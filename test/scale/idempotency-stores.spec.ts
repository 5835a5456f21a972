import { setTimeout as sleep } from 'node:timers/promises';
import { idempotencyStoreContract, InMemoryIdempotencyStore } from 'nest-command-api/idempotency';
import { RedisIdempotencyStore } from 'nest-command-api/redis';
import { SqlIdempotencyStore } from 'nest-command-api/sql';
import { describeSharedStores } from '../auth/stores.js';

const claim = (key) => ({ key: String(key), owner: 'run', fingerprint: 'payload' });

function itKeepsTheContract(create) {
  let store;
  beforeAll(() => (store = create()).open?.());
  afterAll(() => store.close?.());
  for (const [rule, check] of Object.entries(idempotencyStoreContract)) it(rule, () => check(store));
}

describe('an idempotency store, in memory', () => {
  itKeepsTheContract(() => new InMemoryIdempotencyStore());

  it('refuses new keys when full, keeps the old ones, and has room again after a purge', async () => {
    const store = new InMemoryIdempotencyStore({ maxSize: 1000 });
    await store.complete(claim('kept'), 'reply', 60_000);
    await store.complete(claim('brief'), 'x'.repeat(1000), 1);
    await expect(store.claim(claim('new'), 60_000)).rejects.toThrow('The memory store is full');
    expect(await store.claim(claim('kept'), 60_000)).toEqual({ fingerprint: 'payload', reply: 'reply' });
    await sleep(10);
    expect(await store.purge()).toBe(1);
    expect(await store.claim(claim('new'), 60_000)).toBeUndefined();
  });
});

describeSharedStores('an idempotency store', ({ kind, place }) =>
  itKeepsTheContract(() => new (kind === 'redis' ? RedisIdempotencyStore : SqlIdempotencyStore)(place())),
);

it('purges every expired row from SQL, however many', async () => {
  const store = new SqlIdempotencyStore({ url: ':memory:' });
  for (let key = 0; key < 1200; key++) await store.claim(claim(key), 1);
  await sleep(10);
  expect([await store.purge(), await store.purge()]).toEqual([1200, 0]);
  await store.close();
});

it('has a contract that fails a store which lets every claim win', async () => {
  const careless = Object.assign(new InMemoryIdempotencyStore(), { claim: async () => undefined });
  const check =
    idempotencyStoreContract['lets one of many simultaneous claims win, on a new key and on an expired one'];
  await expect(check(careless)).rejects.toThrow();
});
