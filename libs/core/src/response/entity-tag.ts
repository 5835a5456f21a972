import { createHash } from 'node:crypto';
import { type Version, versionText } from '../result/version.js';
import { tokenText } from './header-text.js';

/** Each media type needs a tag of its own, so all but an operation's first add theirs after a semicolon. */
export const tagOfVersion = (version: Version, variant?: string): string =>
  `"${tokenText(versionText(version))}${variant ? `;${variant}` : ''}"`;

export const tagOfBody = (body: string | Buffer): string =>
  `"${createHash('sha256').update(body).digest('base64url').slice(0, 27)}"`;

/** The tags in a header, as they were written: `"7"`, `W/"7"`, `*`, or `7` from a person who left out the quotes. */
export const tagsIn = (header: string): string[] => header.match(/(?:W\/)?"[^"]*"|[^\s,]+/g) ?? [];

export const isWeak = (tag: string): boolean => tag.startsWith('W/"');

/** What stands between a tag's quotes. */
export const opaquePartOf = (tag: string): string => tag.replace(/^(?:W\/)?"(.*)"$/, '$1');
