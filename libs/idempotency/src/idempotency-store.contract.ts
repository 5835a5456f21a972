import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { IdempotencyClaim, IdempotencyStore } from './idempotency-store.js';

const LONG = 60_000;
const SHORT = 30;
const outlastShort = () => sleep(SHORT * 3);

const newClaim = (): IdempotencyClaim => ({ key: randomUUID(), owner: randomUUID(), fingerprint: randomUUID() });
const rivalOf = ({ key }: IdempotencyClaim): IdempotencyClaim => ({ ...newClaim(), key });

async function claimed(store: IdempotencyStore, ttl: number, claim = newClaim()): Promise<IdempotencyClaim> {
  assert.equal(await store.claim(claim, ttl), undefined);
  return claim;
}

async function assertHolds(store: IdempotencyStore, claim: IdempotencyClaim, reply?: string): Promise<void> {
  const record = await store.claim(rivalOf(claim), LONG);
  assert.equal(record?.fingerprint, claim.fingerprint);
  assert.equal(record.reply, reply);
}

/**
 * The rules that every `IdempotencyStore` keeps, as checks for any test runner. They can share one store.
 *
 * @example
 * for (const [rule, check] of Object.entries(idempotencyStoreContract)) it(rule, () => check(store));
 */
export const idempotencyStoreContract: Readonly<Record<string, (store: IdempotencyStore) => Promise<void>>> = {
  async 'shows a held key to others, with its fingerprint and no reply'(store) {
    await assertHolds(store, await claimed(store, LONG));
  },

  async 'lets one of many simultaneous claims win, on a new key and on an expired one'(store) {
    const expired = await claimed(store, SHORT);
    await outlastShort();
    for (const claim of [newClaim(), expired]) {
      const records = await Promise.all(Array.from({ length: 20 }, () => store.claim(rivalOf(claim), LONG)));
      assert.equal(records.filter((record) => record === undefined).length, 1);
    }
  },

  async 'gives a reply back as it was stored'(store) {
    const [claim, reply] = [await claimed(store, LONG), `{"é😀":"'\\u0000"}${'x'.repeat(200_000)}`];
    assert.equal(await store.complete(claim, reply, LONG), true);
    await assertHolds(store, claim, reply);
  },

  async 'keeps a claim that its owner extends'(store) {
    const claim = await claimed(store, SHORT);
    await claimed(store, LONG, claim);
    await outlastShort();
    await assertHolds(store, claim);
  },

  async 'gives a claim that ran out to the next, and then ignores its former owner'(store) {
    const former = await claimed(store, SHORT);
    await outlastShort();
    const next = await claimed(store, LONG, rivalOf(former));
    assert.notEqual(await store.claim(former, LONG), undefined);
    assert.equal(await store.complete(former, 'late', LONG), false);
    await store.release(former);
    await assertHolds(store, next);
  },

  async 'takes a late reply if nobody else has claimed the key'(store) {
    const claim = await claimed(store, SHORT);
    await outlastShort();
    await store.purge();
    assert.equal(await store.complete(claim, 'late', LONG), true);
    await assertHolds(store, claim, 'late');
  },

  async 'frees a released key'(store) {
    const claim = await claimed(store, LONG);
    await store.release(claim);
    await claimed(store, LONG, rivalOf(claim));
  },

  async 'lets nobody replace, release or shorten a stored reply'(store) {
    const claim = await claimed(store, SHORT);
    await store.complete(claim, 'first', LONG);
    assert.equal(await store.complete(claim, 'second', LONG), false);
    await store.release(claim);
    await store.claim(claim, SHORT);
    await outlastShort();
    await assertHolds(store, claim, 'first');
  },

  async 'forgets a reply that has expired'(store) {
    const claim = await claimed(store, LONG);
    await store.complete(claim, 'old', SHORT);
    await outlastShort();
    await assertHolds(store, await claimed(store, LONG, rivalOf(claim)));
  },

  async 'purges nothing that is live'(store) {
    const [running, done] = [await claimed(store, LONG), await claimed(store, LONG)];
    await store.complete(done, 'kept', LONG);
    await store.purge();
    await assertHolds(store, running);
    await assertHolds(store, done, 'kept');
  },
};
