export type { RedisStoreOptions } from './redis-connection.js';
export { RedisSessionStore } from './redis-session.store.js';
