export { InMemorySessionStore } from './stores/in-memory-session.store.js';
export { sessionStoreContract } from './stores/session-store.contract.js';
export type { Attempts, Revocation, SessionStore, StoredSession } from './stores/session-store.js';
