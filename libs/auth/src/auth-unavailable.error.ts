/** The session store or the source of keys is down, so nothing can be said about a caller. Over HTTP it is a 503. */
export class AuthUnavailableError extends Error {
  override readonly name = 'AuthUnavailableError';
}
