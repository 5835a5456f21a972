import { Logger } from '@nestjs/common';
import { AuthUnavailableError } from '../auth-unavailable.error.js';
import type { SessionStore } from './session-store.js';

const DEADLINE = 3000;
const LOG_INTERVAL = 5000;

/** Turns every failure of a store, and every long silence, into an `AuthUnavailableError`. */
export function failClosed(store: SessionStore): SessionStore {
  let loggedAt = -Infinity;

  async function ask<T>(question: () => Promise<T>): Promise<T> {
    let timer: NodeJS.Timeout | undefined;
    const deadline = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new Error(`no answer in ${DEADLINE} ms`)), DEADLINE);
    });
    try {
      return await Promise.race([question(), deadline]);
    } catch (error) {
      if (performance.now() - loggedAt > LOG_INTERVAL) {
        loggedAt = performance.now();
        const { message, code } = Object(error) as NodeJS.ErrnoException;
        new Logger('JwtAuth').error(`The session store failed: ${message || code}`);
      }
      // A driver's error can hold its connection settings, so it is not passed on as the cause.
      throw new AuthUnavailableError('The session store cannot be reached.');
    } finally {
      clearTimeout(timer);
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
