import { Problem } from '../../core/src/index.js';

/** The session store or the source of keys is down, so nothing can be said about a caller. Over HTTP it is a 503. */
@Problem({ status: 503, title: 'Service Unavailable', headers: () => ({ 'Retry-After': '1' }) })
export class AuthUnavailableError extends Error {
  override readonly name = 'AuthUnavailableError';
}
