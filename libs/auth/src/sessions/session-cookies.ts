import { stringifySetCookie } from 'cookie';
import type { HttpRequest } from '../../../core/src/index.js';
import { addCookie, type AuthReply, readCookie } from '../guard/http.js';
import type { SessionTokens } from './session-tokens.js';

/** Attributes of the session's cookies. They are always HttpOnly. */
export interface CookieAttributes {
  /** Default: true. Browsers accept that on `localhost` over plain HTTP too, except Safari. */
  secure?: boolean;
  /** Default: `lax`. */
  sameSite?: 'strict' | 'lax' | 'none';
  domain?: string;
  /** Default: `/`. */
  path?: string;
  partitioned?: boolean;
  /** Set to false for cookies that go when the browser closes. */
  persistent?: boolean;
}

/** Browser mode: which tokens travel in cookies, out of the reach of scripts. */
export interface CookieOptions extends CookieAttributes {
  /**
   * - `tokens`: both tokens, renewed as the user goes on.
   * - `refresh`: the refresh token; the access token is a bearer token.
   * - `bound`: as `refresh`, and the bearer token is good only beside a further cookie.
   */
  mode: 'tokens' | 'refresh' | 'bound';
  access?: CookieAttributes & { name?: string };
  refresh?: CookieAttributes & { name?: string };
  binding?: CookieAttributes & { name?: string };
}

type Role = 'access' | 'refresh' | 'binding';

const ROLES: Record<CookieOptions['mode'], Role[]> = {
  tokens: ['access', 'refresh'],
  refresh: ['refresh'],
  bound: ['binding', 'refresh'],
};
const NAMES = { access: 'access_token', refresh: 'refresh_token', binding: 'token_binding' };
/** Browsers drop a larger cookie without a word. */
const MOST_BYTES = 4096;

/** Reads, sets and clears the cookies of browser mode. */
export class SessionCookies {
  readonly mode: CookieOptions['mode'];
  private readonly cookies: Map<Role, ReturnType<typeof describeCookie>>;

  constructor(options: CookieOptions) {
    if (!Object.hasOwn(ROLES, options.mode))
      throw new Error(`sessions.cookies.mode must be 'tokens', 'refresh' or 'bound'.`);
    this.mode = options.mode;
    this.cookies = new Map(
      ROLES[this.mode].map((role) => [role, describeCookie(role, { ...options, ...options[role] })]),
    );
  }

  /** Undefined if the mode has no such cookie. */
  nameOf(role: Role): string | undefined {
    return this.cookies.get(role)?.attributes.name;
  }

  read(request: HttpRequest, role: Role): string | undefined {
    const name = this.nameOf(role);
    return name && readCookie(request.headers.cookie, name);
  }

  set(reply: AuthReply, tokens: SessionTokens): void {
    const values = { access: tokens.accessToken, refresh: tokens.refreshToken, binding: tokens.binding! };
    for (const [role, { attributes, persistent }] of this.cookies) {
      if (attributes.name.length + values[role].length > MOST_BYTES) {
        throw new Error(`The ${role} token is too large for a cookie. Add fewer claims.`);
      }
      const lifetime = role === 'access' ? tokens.expiresIn : tokens.refreshExpiresIn;
      addCookie(
        reply,
        stringifySetCookie({ ...attributes, value: values[role], maxAge: persistent ? lifetime : undefined }),
      );
    }
    reply.header('Cache-Control', 'no-store');
  }

  clear(reply: AuthReply): void {
    for (const { attributes } of this.cookies.values()) {
      addCookie(reply, stringifySetCookie({ ...attributes, value: '', maxAge: 0 }));
    }
  }
}

function describeCookie(role: Role, options: CookieAttributes & { name?: string }) {
  const { secure = true, sameSite = 'lax', path = '/', domain, partitioned, persistent = true } = options;
  // The prefix keeps a neighbouring subdomain, or plain HTTP, from planting a cookie of this name.
  const prefix = !secure ? '' : domain || path !== '/' ? '__Secure-' : '__Host-';
  const name = options.name ?? prefix + NAMES[role];
  const attributes = { name, secure, sameSite, path, domain, partitioned, httpOnly: true };
  try {
    if (!secure && (sameSite === 'none' || partitioned)) throw new Error(`sameSite 'none' and partitioned need secure`);
    if (/^__(Host|Secure)-/.test(name) && (!secure || (name.startsWith('__Host-') && prefix !== '__Host-'))) {
      throw new Error(`the attributes do not fit the prefix of ${name}`);
    }
    stringifySetCookie({ ...attributes, value: '' });
  } catch (cause) {
    throw new Error(`sessions.cookies: browsers would refuse the ${role} cookie: ${(cause as Error).message}.`, {
      cause,
    });
  }
  return { attributes, persistent };
}
