import type { StoredSession } from '../stores/session-store.js';
import { isSubject } from '../tokens/claim-rules.js';
import type { TokenChain } from './refresh-token.js';

/** Where a login or a refresh comes from. */
export interface SessionClient {
  readonly userAgent?: string;
  readonly address?: string;
}

/** A live session, as its user may see it. */
export interface SessionInfo extends SessionClient {
  readonly id: string;
  readonly createdAt: Date;
  /** The login, or the latest refresh. */
  readonly lastUsedAt: Date;
  /** Unless it is refreshed before. */
  readonly expiresAt: Date;
}

export interface Session extends Omit<StoredSession, 'data'>, SessionClient {
  /** Orders one user's sessions by login, whatever the clocks of the instances say. */
  readonly rank: number;
  readonly createdAt: number;
  readonly lastUsedAt: number;
  readonly chain: TokenChain;
}

const DATA_VERSION = 1;
const MOST_CHARACTERS = 256;

export function toStored({ id, userId, revision, expiresAt, ...data }: Session): StoredSession {
  return { id, userId, revision, expiresAt, data: JSON.stringify({ v: DATA_VERSION, ...data }) };
}

export function fromStored({ id, userId, revision, expiresAt, data }: StoredSession): Session {
  const { v: version, ...rest } = JSON.parse(data);
  if (version !== DATA_VERSION) throw new Error(`A session is stored in format ${version}. Upgrade nest-command-api.`);
  return { ...rest, id, userId, revision, expiresAt };
}

export function toInfo({ id, userAgent, address, createdAt, lastUsedAt, expiresAt }: Session): SessionInfo {
  const times = { createdAt: new Date(createdAt), lastUsedAt: new Date(lastUsedAt), expiresAt: new Date(expiresAt) };
  return { id, userAgent, address, ...times };
}

/** An id that is missing by mistake must not pass for the user "undefined", and so end no session. */
export function toUserId(id: string | number): string {
  if (!isSubject(id)) throw new Error('The id of a user must be text or a whole number.');
  return String(id);
}

/** Both come from headers, which a client can make as long as it likes. */
export function clip({ userAgent, address }: SessionClient): SessionClient {
  return { userAgent: userAgent?.slice(0, MOST_CHARACTERS), address: address?.slice(0, MOST_CHARACTERS) };
}
