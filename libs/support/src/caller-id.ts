import type { IncomingHttpHeaders } from 'node:http';
import { digestOf } from './digest.js';

interface Request {
  readonly headers: IncomingHttpHeaders;
  readonly user?: unknown;
}

/**
 * A hash that is the same for all requests of one caller, through every renewal of a token.
 * `own` is the user's option, which replaces the guess. Anonymous callers all have one hash.
 */
export function callerIdOf<R extends Request>(request: R, own?: (request: R) => unknown): string {
  if (own) return digestOf('own', own(request));
  // A guard may check a credential and set no user. Its callers must still be told apart.
  if (!request.user) return digestOf('credentials', request.headers.authorization, request.headers['x-api-key']);
  if (typeof request.user !== 'object') return digestOf('user', undefined, String(request.user));
  const { iss, id, sub, userId, _id } = request.user as Record<string, unknown>;
  const subject = [id, sub, userId, _id].find((it) => it !== undefined && it !== null && it !== '');
  if (subject !== undefined) return digestOf('user', iss, subject);
  throw new Error('request.user has no id, sub, userId or _id to tell callers apart by. Set the option callerOf.');
}
