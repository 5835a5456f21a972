export { idempotencyStoreContract } from './idempotency-store.contract.js';
export type { IdempotencyClaim, IdempotencyRecord, IdempotencyStore } from './idempotency-store.js';
export { InMemoryIdempotencyStore } from './in-memory-idempotency.store.js';
export type { IdempotencyOptions } from './idempotency.extension.js';
export { type IdempotencyAsyncOptions, IdempotencyModule } from './idempotency.module.js';
export { Idempotent, type IdempotentOptions } from './idempotent.decorator.js';
