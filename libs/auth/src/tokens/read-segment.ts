import type { Claims } from './claims.js';
import { malformedToken } from './token.error.js';

/** The header or the payload of a token, unverified. */
export function readSegment(segment: string): Claims {
  let value: unknown;
  try {
    value = JSON.parse(Buffer.from(segment, 'base64url').toString());
  } catch {
    throw malformedToken();
  }
  if (typeof value !== 'object' || value === null || Array.isArray(value)) throw malformedToken();
  return value as Claims;
}
