import { createHash } from 'node:crypto';
import type { ReplyDetails } from '../result/reply.js';
import { tokenText } from './header-text.js';

export type Version = NonNullable<ReplyDetails['version']>;

/** Each media type needs a tag of its own, so all but an operation's first add theirs after a semicolon. */
export function tagOfVersion(version: Version, variant?: string): string {
  const text = version instanceof Date ? version.toISOString() : String(version);
  return `"${tokenText(text)}${variant ? `;${variant}` : ''}"`;
}

export const tagOfBody = (body: string | Buffer): string =>
  `"${createHash('sha256').update(body).digest('base64url').slice(0, 27)}"`;
