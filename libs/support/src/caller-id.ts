import type { IncomingHttpHeaders } from 'node:http';
import { digestOf } from './digest.js';

interface Request {
  readonly headers: IncomingHttpHeaders;
  readonly user?: unknown;
}

type Plain = Readonly<Record<string, unknown>>;

/**
 * A hash that is the same for all requests of one caller, through every renewal of a token.
 * `own` is the user's option, which replaces the guess. Anonymous callers all have one hash.
 */
export async function callerIdOf<R extends Request>(
  request: R,
  own: ((request: R) => unknown) | undefined,
  claims: Plain | undefined,
): Promise<string> {
  const { user, headers } = request;
  if (own) {
    const given = await own(request);
    if (user ? isId(given) : showsInJson(given)) return digestOf('own', given);
    throw new Error('Callers cannot be told apart. Make callerOf give text, a number or plain data for every user.');
  }
  // A guard may check a credential and set no user. Its callers must still be told apart.
  if (!user) return digestOf('credentials', headers.authorization, headers['x-api-key']);
  if (typeof user !== 'object') return digestOf('user', undefined, String(user));
  const { iss, id, sub, userId, _id } = user as Plain;
  const subject = [id, sub, userId, _id].find(isId);
  if (subject !== undefined) return digestOf('user', iss, subject);
  if (isId(claims?.sub)) return digestOf('token', claims!.iss, claims!.sub);
  throw new Error('request.user has no id, sub, userId or _id to tell callers apart by. Set the option callerOf.');
}

const isId = (value: unknown): boolean => value !== undefined && value !== null && value !== '' && showsInJson(value);

/** A set, a promise or an object with private state is `{}` in JSON, and so would be the same for everyone. */
function showsInJson(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return typeof value !== 'function' && typeof value !== 'symbol';
  if ('toJSON' in value) return true;
  const members = Object.values(value);
  return (Array.isArray(value) || members.length > 0) && members.every(showsInJson);
}
