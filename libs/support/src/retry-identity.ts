/** For a request with an idempotency key: a hash that it shares with its retries, and with no other request. */
export const retryIdentities = new WeakMap<object, string>();
