import { outageLog, within } from '../../../support/src/index.js';
import { AuthUnavailableError } from '../auth-unavailable.error.js';
import type { SessionStore } from './session-store.js';

const DEADLINE = 3000;

/** Turns every failure of a store, and every long silence, into an `AuthUnavailableError`. */
export function failClosed(store: SessionStore): SessionStore {
  const logFailure = outageLog('JwtAuth', 'The session store');

  async function ask<T>(question: () => Promise<T>): Promise<T> {
    try {
      return await within(DEADLINE, question());
    } catch (error) {
      logFailure(error);
      // A driver's error can hold its connection settings, so it is not passed on as the cause.
      throw new AuthUnavailableError('The session store cannot be reached.');
    }
  }

  return {
    create: (session) => ask(() => store.create(session)),
    find: (id) => ask(() => store.find(id)),
    list: (userId) => ask(() => store.list(userId)),
    replace: (session) => ask(() => store.replace(session)),
    revoke: (revocations) => ask(() => store.revoke(revocations)),
    revocationsSince: (cursor) => ask(() => store.revocationsSince(cursor)),
    addAttempts: (key, amount, expiresAt) => ask(() => store.addAttempts(key, amount, expiresAt)),
    // It may take long, and no request waits for it.
    purge: () => store.purge(),
  };
}
