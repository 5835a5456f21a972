import type { HttpReply, HttpRequest } from '../extensions.js';
import { opaquePartOf, tagsIn } from './entity-tag.js';

/** The headers that describe a body. A 304 keeps the others, since a cache renews its copy from them. */
const ABOUT_BODY = /^content-(?!location$|security-policy)/;

/** Whether the client already has the representation with this tag. Weak tags count, as RFC 9110 has it for reads. */
export function isFresh({ method, headers }: HttpRequest, status: number, etag: unknown): boolean {
  const known = headers['if-none-match'];
  if (!known || typeof etag !== 'string' || status !== 200 || (method !== 'GET' && method !== 'HEAD')) return false;
  return tagsIn(known).some((tag) => tag === '*' || opaquePartOf(tag) === opaquePartOf(etag));
}

export const notModified = (headers: HttpReply['headers'] = {}): HttpReply => ({
  status: 304,
  headers: Object.fromEntries(Object.entries(headers).filter(([name]) => !ABOUT_BODY.test(name))),
});
