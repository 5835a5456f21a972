import type { HttpRequest } from '../../../core/src/index.js';
import { andThen, isPromise, type MaybeAsync } from '../../../support/src/index.js';
import { AuthUnavailableError } from '../auth-unavailable.error.js';
import type { Refresher } from '../sessions/refresher.js';
import type { SessionCookies } from '../sessions/session-cookies.js';
import { SessionRefusedError } from '../sessions/session-refused.error.js';
import type { SessionTokens } from '../sessions/session-tokens.js';
import type { Caller } from '../tokens/caller.js';
import { refusal, TokenError } from '../tokens/token.error.js';
import type { TokenVerifier } from '../tokens/token-verifier.js';
import { type CrossSiteCheck, CrossSiteError } from './cross-site.js';
import { type AuthReply, clientOf } from './http.js';
import type { TokenReader } from './token-source.js';

export type Refusal = TokenError | CrossSiteError | AuthUnavailableError;

/** What a scheme makes of a request. Undefined if it finds no credentials. */
export type Outcome = Caller | Refusal | undefined;

/** Browser mode with both tokens in cookies. */
export interface CookieSessions {
  readonly cookies: SessionCookies;
  readonly refresher: Refresher;
}

/** Finds a request's token and verifies it. */
export class TokenScheme {
  constructor(
    readonly readers: readonly TokenReader[],
    private readonly verifier: TokenVerifier,
    private readonly crossSite: CrossSiteCheck,
    private readonly browser: CookieSessions | undefined,
  ) {}

  /** Given a reply to set them on, it also renews the cookies of browser mode. */
  authenticate(request: HttpRequest, reply: AuthReply | undefined): MaybeAsync<Outcome> {
    try {
      return orRefusal(this.findCaller(request, reply));
    } catch (error) {
      return asRefusal(error);
    }
  }

  private findCaller(request: HttpRequest, reply: AuthReply | undefined): MaybeAsync<Outcome> {
    for (const reader of this.readers) {
      const token = reader.read(request);
      if (!token) continue;
      if (reader.isCookie) this.crossSite.demandOwnOrigin(request);
      return this.verifier.verify(String(token), request.headers.cookie);
    }
    return this.browser && this.fromCookies(this.browser, request, reply);
  }

  private fromCookies(
    browser: CookieSessions,
    request: HttpRequest,
    reply: AuthReply | undefined,
  ): MaybeAsync<Outcome> {
    const access = browser.cookies.read(request, 'access');
    if (access) this.crossSite.demandOwnOrigin(request);
    return andThen(access ? this.judge(access, request) : undefined, (outcome) => {
      const caller = outcome instanceof Error ? undefined : outcome;
      if (!reply || outcome instanceof AuthUnavailableError || (caller && !isHalfSpent(caller))) return outcome;
      const refresh = browser.cookies.read(request, 'refresh');
      return refresh ? this.renew(browser, refresh, caller, request, reply) : outcome;
    });
  }

  private judge(token: string, request: HttpRequest): MaybeAsync<Outcome> {
    try {
      return orRefusal(this.verifier.verify(token, request.headers.cookie));
    } catch (error) {
      return asRefusal(error);
    }
  }

  private async renew(
    { cookies, refresher }: CookieSessions,
    refresh: string,
    caller: Caller | undefined,
    request: HttpRequest,
    reply: AuthReply,
  ): Promise<Outcome> {
    this.crossSite.demandOwnOrigin(request);
    let tokens: SessionTokens;
    try {
      tokens = await refresher[caller ? 'refreshEarly' : 'refresh'](refresh, clientOf(request));
    } catch (error) {
      if (!(error instanceof SessionRefusedError)) throw error;
      if (caller && error.reason !== 'disabled') return caller;
      cookies.clear(reply);
      return refusal(error.reason === 'expired' ? 'expired' : 'revoked', 'revocation', 'The session has ended.');
    }
    cookies.set(reply, tokens);
    return this.judge(tokens.accessToken, request);
  }
}

const orRefusal = (outcome: MaybeAsync<Outcome>) => (isPromise(outcome) ? outcome.catch(asRefusal) : outcome);

function isHalfSpent({ claims }: Caller): boolean {
  return Date.now() / 1000 > (Number(claims.iat) + Number(claims.exp)) / 2;
}

export function asRefusal(error: unknown): Refusal {
  if (error instanceof TokenError || error instanceof CrossSiteError || error instanceof AuthUnavailableError)
    return error;
  throw error;
}
