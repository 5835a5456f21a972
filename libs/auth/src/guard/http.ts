import { parseCookie } from 'cookie';
import type { HttpRequest } from '../../../core/src/index.js';
import type { SessionClient } from '../sessions/session.js';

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

export function clientOf({ headers, ip }: HttpRequest): SessionClient {
  return { userAgent: headers['user-agent'], address: ip };
}
