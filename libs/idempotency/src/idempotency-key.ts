import type { HttpRequest } from '../../core/src/index.js';
import { KEY_INVALID, refusal } from './problems.js';

export const KEY_HEADER = 'Idempotency-Key';
export const MAX_KEY_LENGTH = 255;

// The draft asks for a quoted string (RFC 8941), and most clients send the key bare.
const QUOTED = /^"((?:[ !#-[\]-~]|\\["\\])*)"$/;
// No comma: that is how Node joins a header that was sent twice.
const BARE = /^[!#-+\--~]+$/;

export const isKeyHeader = (name: string): boolean => name.toLowerCase() === KEY_HEADER.toLowerCase();

/** The request's key, or nothing if it has no such header. */
export function keyOf({ headers }: HttpRequest): string | undefined {
  const sent = headers['idempotency-key']?.toString();
  if (sent === undefined) return undefined;
  const key = BARE.test(sent) ? sent : QUOTED.exec(sent)?.[1].replace(/\\(.)/g, '$1');
  if (key && key.length <= MAX_KEY_LENGTH) return key;
  throw refusal(
    KEY_INVALID,
    `Send ${KEY_HEADER} once, with 1 to ${MAX_KEY_LENGTH} ASCII characters, such as a UUID. Put a key with spaces or commas in double quotes.`,
  );
}
