import type { HttpRequest } from '../../../core/src/index.js';
import type { SecurityScheme } from './auth-scheme.js';
import { readCookie } from './http.js';

/** A place to look for the token. A function may be one of passport-jwt's `ExtractJwt` extractors. */
export type TokenSource =
  | { header: string; scheme?: string }
  | { cookie: string }
  | { query: string }
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- passport-jwt types its request so
  | ((request: any) => string | null | undefined);

export interface TokenReader {
  read(request: HttpRequest): string | null | undefined;
  /** Whether a browser sends it by itself, so that a request may be forged. */
  readonly isCookie: boolean;
  readonly securityScheme: SecurityScheme | undefined;
}

export const DEFAULT_SOURCE = { header: 'Authorization', scheme: 'Bearer' };

/** The word that comes before the token in a header. */
export function tokenTypeOf(sources: readonly TokenSource[]): string {
  return sources.map((source) => ('header' in source ? source.scheme : undefined)).find(Boolean) ?? 'Bearer';
}

export function toTokenReader(source: TokenSource): TokenReader {
  if (typeof source === 'function') return { read: source, isCookie: false, securityScheme: undefined };
  if ('header' in source) return headerReader(source.header, source.scheme);
  if ('cookie' in source) {
    const securityScheme = { type: 'apiKey', in: 'cookie', name: source.cookie } as const;
    return { read: ({ headers }) => readCookie(headers.cookie, source.cookie), isCookie: true, securityScheme };
  }
  if (!('query' in source)) throw new Error('tokenFrom: each entry needs a header, a cookie or a query.');
  const read = ({ url }: HttpRequest) => new URLSearchParams(/\?.*/.exec(url)?.[0]).get(source.query);
  return { read, isCookie: false, securityScheme: { type: 'apiKey', in: 'query', name: source.query } };
}

function headerReader(name: string, scheme: string | undefined): TokenReader {
  const [key, prefix] = [name.toLowerCase(), scheme ? `${scheme} ` : ''];
  const lowerPrefix = prefix.toLowerCase();
  const securityScheme: SecurityScheme =
    key === 'authorization' && lowerPrefix === 'bearer '
      ? { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' }
      : { type: 'apiKey', in: 'header', name, description: `Send "${prefix}TOKEN".` };
  const read = ({ headers }: HttpRequest) => {
    const value = headers[key];
    if (typeof value !== 'string') return undefined;
    if (!value.startsWith(prefix) && value.slice(0, prefix.length).toLowerCase() !== lowerPrefix) return undefined;
    return value.slice(prefix.length).trim();
  };
  return { read, isCookie: false, securityScheme };
}
