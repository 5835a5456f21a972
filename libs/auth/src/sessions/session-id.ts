import { randomBytes } from 'node:crypto';
import type { Claims } from '../tokens/claims.js';

/** The prefix carries the format's version, and tells our `sid` claim from that of another issuer. */
const SESSION_ID = /^ses1_[\w-]{22}$/;

export const newSessionId = (): string => `ses1_${randomBytes(16).toString('base64url')}`;

export const isSessionId = (value: unknown): value is string => typeof value === 'string' && SESSION_ID.test(value);

export const sessionIdOf = ({ sid }: Claims): string | undefined => (isSessionId(sid) ? sid : undefined);
