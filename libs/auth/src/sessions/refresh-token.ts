import { createHash, createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { isSessionId } from './session-id.js';

/**
 * On the wire: `rt1.SESSION_ID.VERIFIER`. The verifier's first half, the family, stays for the session's life, and its
 * second half changes with each use. So a spent token is told from a forged one without a list of all spent tokens,
 * and someone who only knows a session's id cannot end it.
 */
export interface RefreshToken {
  readonly sessionId: string;
  readonly family: string;
  readonly secret: string;
}

/** What the store keeps of a session's refresh tokens: hashes only. */
export interface TokenChain {
  readonly family: string;
  readonly current: string;
  /** The latest swaps, oldest first. The salt leads from the spent token, and from no other, to its successor. */
  readonly swaps: readonly { readonly spent: string; readonly salt: string; readonly at: number }[];
}

const FORMAT = /^rt1\.([\w-]+)\.([\w-]{43})([\w-]{43})$/;
const MOST_SWAPS = 32;

const random = () => randomBytes(32).toString('base64url');
const hash = (secret: string) => createHash('sha256').update(secret).digest('base64url');
const derive = (secret: string, salt: string) => createHmac('sha256', secret).update(salt).digest('base64url');
const isSame = (a: string, b: string) => timingSafeEqual(Buffer.from(a), Buffer.from(b));

export function formatRefreshToken({ sessionId, family, secret }: RefreshToken): string {
  return `rt1.${sessionId}.${family}${secret}`;
}

export function parseRefreshToken(text: string): RefreshToken | undefined {
  const [, sessionId, family, secret] = FORMAT.exec(text) ?? [];
  return isSessionId(sessionId) ? { sessionId, family, secret } : undefined;
}

export function startChain(sessionId: string): [RefreshToken, TokenChain] {
  const token = { sessionId, family: random(), secret: random() };
  return [token, { family: hash(token.family), current: hash(token.secret), swaps: [] }];
}

export const isOfChain = (token: RefreshToken, chain: TokenChain): boolean => isSame(hash(token.family), chain.family);

export const isCurrent = (token: RefreshToken, chain: TokenChain): boolean => isSame(hash(token.secret), chain.current);

/** Spends the current token. */
export function swap(token: RefreshToken, chain: TokenChain, now: number, grace: number): [RefreshToken, TokenChain] {
  const salt = random();
  const next = { ...token, secret: derive(token.secret, salt) };
  const swaps = [...chain.swaps, { spent: chain.current, salt, at: now }];
  const first = swaps.findIndex(({ at }) => isWithin(grace, at, now));
  return [
    next,
    { ...chain, current: hash(next.secret), swaps: first < 0 ? [] : swaps.slice(first).slice(-MOST_SWAPS) },
  ];
}

/**
 * The current token, for one that was spent within the grace. Racing tabs so all get the same token, and the session
 * never forks into branches that a thief and the owner could each follow unnoticed.
 */
export function catchUp(token: RefreshToken, chain: TokenChain, now: number, grace: number): RefreshToken | undefined {
  const presented = hash(token.secret);
  const index = chain.swaps.findIndex(({ spent, at }) => isSame(presented, spent) && isWithin(grace, at, now));
  if (index < 0) return undefined;
  return {
    ...token,
    secret: chain.swaps.slice(index).reduce((secret, { salt }) => derive(secret, salt), token.secret),
  };
}

/** The value of the cookie that access tokens are bound to. It lasts as long as the session, so all tabs agree on it. */
export const bindingOf = (token: RefreshToken): string => derive(token.family, 'binding');

function isWithin(grace: number, at: number, now: number): boolean {
  return grace > 0 && now - at < grace;
}
