export type { RedisStoreOptions } from './redis-connection.js';
export { RedisIdempotencyStore } from './redis-idempotency.store.js';
export { RedisSessionStore } from './redis-session.store.js';
