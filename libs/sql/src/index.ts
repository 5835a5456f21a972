export type { SqlStoreOptions } from './sql-connection.js';
export { SqlSessionStore } from './sql-session.store.js';
