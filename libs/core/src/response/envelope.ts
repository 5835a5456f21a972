import type { HttpRequest } from '../extensions.js';
import type { Reply } from '../result/reply.js';

/**
 * Interceptors see a bare result, so that one that wraps results loses no header and sends none as JSON.
 * Meanwhile the handler's `Reply` waits here.
 */
export const envelopes = new WeakMap<HttpRequest, Reply<unknown>>();
