export { idempotencyStoreContract } from './idempotency-store.contract.js';
export type { Claim, IdempotencyRecord, IdempotencyStore } from './idempotency-store.js';
export { InMemoryIdempotencyStore } from './in-memory-idempotency.store.js';
