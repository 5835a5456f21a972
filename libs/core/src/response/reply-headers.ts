import { type ServerResponse, validateHeaderName } from 'node:http';
import { type MaybeAsync, toMilliseconds } from '../../../support/src/index.js';
import type { HttpReply } from '../extensions.js';
import type { ReplyCookie, ReplyDetails } from '../result/reply.js';
import { contentDisposition, headerText, urlText } from './header-text.js';

export type Headers = NonNullable<HttpReply['headers']>;

/** Headers that a second value adds to. */
const LISTS = new Set(['link', 'set-cookie', 'vary']);

/** `added` wins over `base`, except in headers that are lists. Names come out in lower case. */
export function mergeHeaders(base: Headers | undefined, added: Headers): Headers {
  const merged: Headers = {};
  for (const [anyCase, value] of [...Object.entries(base ?? {}), ...Object.entries(added)]) {
    const name = anyCase.toLowerCase();
    merged[name] = LISTS.has(name) && merged[name] ? [merged[name], value].flat() : value;
  }
  return merged;
}

/** Keeps the `Vary` and `Link` that are already on the response, such as those of CORS. Setting them would replace. */
export function withEarlierLists(headers: Headers, response: unknown): Headers {
  for (const name of ['vary', 'link']) {
    if (!headers[name]) continue;
    const earlier = (response as Pick<ServerResponse, 'getHeader'>).getHeader(name) ?? [];
    headers[name] = [earlier, headers[name]].flat().join(', ');
  }
  return headers;
}

/** The headers that a handler asked for, safe to send. */
export function headersOf({
  headers: own = {},
  location,
  fileName,
  inline,
  cookies,
}: ReplyDetails): MaybeAsync<Headers> {
  const headers: Headers = {};
  for (const [name, value] of Object.entries(own)) {
    validateHeaderName(name);
    if (value === undefined) continue;
    headers[name.toLowerCase()] = Array.isArray(value) ? value.map(headerText) : headerText(String(value));
  }
  if (location !== undefined) headers.location = urlText(String(location));
  if (fileName !== undefined) headers['content-disposition'] = contentDisposition(fileName, inline);
  return cookies?.length ? withCookies(headers, cookies) : headers;
}

let cookieLibrary: Promise<typeof import('cookie')> | undefined;

async function withCookies(headers: Headers, cookies: readonly ReplyCookie[]): Promise<Headers> {
  const { serialize } = await (cookieLibrary ??= import('cookie'));
  const lines = cookies.map(({ name, value, path = '/', httpOnly = true, sameSite = 'lax', secure, ...rest }) => {
    // Browsers drop these cookies silently unless they are Secure.
    secure ??= sameSite === 'none' || rest.partitioned || /^__(host|secure)-/i.test(name);
    const maxAge = rest.maxAge === undefined ? undefined : Math.ceil(toMilliseconds(rest.maxAge, 'maxAge') / 1000);
    const expiry = value === null && { maxAge: 0, expires: new Date(0) };
    const wellFormed = Buffer.from(value ?? '').toString();
    return serialize(name, wellFormed, { ...rest, maxAge, path, httpOnly, sameSite, secure, ...expiry });
  });
  return mergeHeaders(headers, { 'set-cookie': lines });
}
