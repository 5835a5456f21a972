import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Revocation, SessionStore, StoredSession } from './session-store.js';

const HOUR = 60 * 60_000;

function newSession(changes: Partial<StoredSession> = {}): StoredSession {
  const data = JSON.stringify({ note: `'"; é 😀` });
  return { id: randomUUID(), userId: randomUUID(), revision: 1, expiresAt: Date.now() + HOUR, data, ...changes };
}

function newRevocation(kind: Revocation['kind'], id: string = randomUUID()): Revocation {
  return { kind, id, expiresAt: Date.now() + HOUR };
}

const times = <T>(count: number, make: (index: number) => T) =>
  Array.from({ length: count }, (_, index) => make(index));
const idsOf = (records: readonly { id: string }[]) => records.map(({ id }) => id).sort();

/** Compares as JSON, so that a store may answer with objects of any class. */
function assertSame(actual: unknown, expected: unknown): void {
  assert.deepEqual(JSON.parse(JSON.stringify(actual ?? null)), JSON.parse(JSON.stringify(expected)));
}

/**
 * The rules that every `SessionStore` must keep, by name, for any test runner. They end every session in the store.
 *
 * @example
 * for (const [rule, check] of Object.entries(sessionStoreContract)) it(rule, () => check(store));
 */
export const sessionStoreContract: Readonly<Record<string, (store: SessionStore) => Promise<void>>> = {
  async 'gives back a session as it was stored'(store) {
    const session = newSession({ userId: `'é 😀:*${randomUUID()}` });
    await store.create(session);
    assertSame(await store.find(session.id), session);
    assertSame(await store.list(session.userId), [session]);
    assert.equal(await store.find(randomUUID()), undefined);
  },

  async 'lists the sessions of exactly one user'(store) {
    const userId = `user-${randomUUID()}`;
    const own = times(2, () => newSession({ userId }));
    const others = [newSession({ userId: userId.toUpperCase() }), newSession({ userId: `${userId}x` })];
    for (const session of [...own, ...others]) await store.create(session);
    assertSame(idsOf(await store.list(userId)), idsOf(own));
    assertSame(await store.list(randomUUID()), []);
  },

  async 'lets one of many simultaneous replacements win'(store) {
    const session = newSession();
    await store.create(session);
    const rivals = times(20, (index) => ({
      ...session,
      revision: 2,
      expiresAt: session.expiresAt + 1,
      data: `${index}`,
    }));
    const outcomes = await Promise.all(rivals.map((rival) => store.replace(rival)));
    assert.equal(outcomes.filter(Boolean).length, 1);
    assertSame(await store.find(session.id), rivals[outcomes.indexOf(true)]);
    assert.equal(await store.replace({ ...session, revision: 4 }), false);
  },

  async 'deletes a revoked session for good, and no other'(store) {
    const ended = newSession();
    const kept = newSession({ userId: ended.userId });
    await store.create(ended);
    await store.create(kept);
    await store.revoke([newRevocation('session', ended.id), newRevocation('session'), newRevocation('token', kept.id)]);
    assert.equal(await store.replace({ ...ended, revision: 2 }), false);
    assert.equal(await store.find(ended.id), undefined);
    assertSame(await store.list(ended.userId), [kept]);
  },

  async "ends everyone's sessions, and takes new ones afterwards"(store) {
    const before = newSession();
    const after = newSession({ userId: before.userId });
    await store.create(before);
    await store.revoke([newRevocation('everyone', '')]);
    await store.create(after);
    assert.equal(await store.replace({ ...before, revision: 2 }), false);
    assert.equal(await store.find(before.id), undefined);
    assertSame(await store.list(before.userId), [after]);
  },

  async 'gives each revocation once to a reader that follows the cursor'(store) {
    const { cursor } = await store.revocationsSince();
    const written = [newRevocation('token'), newRevocation('session'), newRevocation('everyone', '')];
    await store.revoke(written);
    const news = await store.revocationsSince(cursor);
    assertSame(news.revocations, written);
    assertSame((await store.revocationsSince(news.cursor)).revocations, []);
    assertSame((await store.revocationsSince()).revocations.slice(-3), written);
  },

  async 'skips no revocation that is written while the log is read'(store) {
    let { cursor } = await store.revocationsSince();
    const [written, seen] = [times(40, () => newRevocation('token')), [] as Revocation[]];
    let isWriting = true;
    const writing = Promise.all(written.map((entry) => store.revoke([entry]))).finally(() => (isWriting = false));
    const reading = async () => {
      for (let isLast = false; !isLast; await sleep(0)) {
        isLast = !isWriting;
        const news = await store.revocationsSince(cursor);
        seen.push(...news.revocations);
        cursor = news.cursor;
      }
    };
    await Promise.all([writing, reading()]);
    assertSame(idsOf(seen), idsOf(written));
  },

  async 'counts simultaneous attempts one by one, within the first window'(store) {
    const [key, expiresAt] = [randomUUID(), Date.now() + HOUR];
    assertSame(await store.addAttempts(key, 1, expiresAt), { count: 1, expiresAt });
    const answers = await Promise.all(times(20, () => store.addAttempts(key, 1, expiresAt + HOUR)));
    assertSame(
      answers.sort((a, b) => a.count - b.count),
      times(20, (index) => ({ count: index + 2, expiresAt })),
    );
    assert.equal((await store.addAttempts(key, -1, expiresAt)).count, 20);
    assert.equal((await store.addAttempts(key, -100, expiresAt)).count, 0);
    assert.equal((await store.addAttempts(randomUUID(), -1, expiresAt)).count, 0);
  },

  async 'starts a counter anew when its window is over'(store) {
    const [key, expiresAt] = [randomUUID(), Date.now() + HOUR];
    await store.addAttempts(key, 5, Date.now() + 20);
    await sleep(50);
    assertSame(await store.addAttempts(key, 1, expiresAt), { count: 1, expiresAt });
  },

  async 'purges what expired long ago, and nothing else'(store) {
    const expiresAt = Date.now() - 48 * HOUR;
    const [expired, live] = [newSession({ expiresAt }), newSession()];
    const [stale, current] = [{ ...newRevocation('token'), expiresAt }, newRevocation('token')];
    await store.create(expired);
    await store.create(live);
    await store.revoke([current, stale]);
    const { cursor } = await store.revocationsSince();
    await store.purge();
    assert.equal(await store.find(expired.id), undefined);
    assertSame(await store.find(live.id), live);
    const logged = idsOf((await store.revocationsSince()).revocations);
    assertSame([logged.includes(stale.id), logged.includes(current.id)], [false, true]);

    // The place of a purged entry must not be given out again, behind a reader's cursor.
    const later = newRevocation('token');
    await store.revoke([later]);
    assertSame((await store.revocationsSince(cursor)).revocations, [later]);
  },
};
