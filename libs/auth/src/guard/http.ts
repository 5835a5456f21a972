import type { IncomingHttpHeaders } from 'node:http';
import { parseCookie } from 'cookie';

/** What Express's and Fastify's requests have in common. */
export interface AuthRequest {
  readonly method: string;
  readonly url: string;
  readonly headers: IncomingHttpHeaders;
  /** The client's address, which honours the adapter's setting for trusted proxies. */
  readonly ip?: string;
  user?: unknown;
}

/** Express has `append`; Fastify's `header` appends to `Set-Cookie` by itself. */
export interface AuthReply {
  header(name: string, value: string): unknown;
  append?(name: string, value: string): unknown;
}

export function readCookie(header: string | undefined, name: string): string | undefined {
  return (header && parseCookie(header)[name]) || undefined;
}

export function addCookie(reply: AuthReply, cookie: string): void {
  if (reply.append) reply.append('Set-Cookie', cookie);
  else reply.header('Set-Cookie', cookie);
}
