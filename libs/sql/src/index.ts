export type { SqlStoreOptions } from './sql-connection.js';
export { SqlIdempotencyStore } from './sql-idempotency.store.js';
export { SqlSessionStore } from './sql-session.store.js';
