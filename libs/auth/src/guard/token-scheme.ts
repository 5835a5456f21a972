import type { HttpRequest } from '../../../core/src/index.js';
import { isPromise, type MaybeAsync } from '../../../support/src/index.js';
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
      const outcome = this.findCaller(request, reply);
      return isPromise(outcome) ? outcome.catch(asRefusal) : outcome;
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

  private async fromCookies(
    { cookies, refresher }: CookieSessions,
    request: HttpRequest,
    reply: AuthReply | undefined,
  ) {
    const [access, refresh] = [cookies.read(request, 'access'), reply && cookies.read(request, 'refresh')];
    if (!access && !refresh) return undefined;
    this.crossSite.demandOwnOrigin(request);
    const verify = async (token: string) => this.verifier.verify(token, request.headers.cookie);
    const outcome = access ? await verify(access).catch(asRefusal) : undefined;
    const caller = outcome instanceof Error ? undefined : outcome;
    if (!reply || !refresh || outcome instanceof AuthUnavailableError || (caller && !isHalfSpent(caller)))
      return outcome;

    let tokens: SessionTokens;
    try {
      tokens = await (caller
        ? refresher.refreshEarly(refresh, clientOf(request))
        : refresher.refresh(refresh, clientOf(request)));
    } catch (error) {
      if (!(error instanceof SessionRefusedError)) throw error;
      if (caller && error.reason !== 'disabled') return caller;
      cookies.clear(reply);
      return refusal(error.reason === 'expired' ? 'expired' : 'revoked', 'revocation', 'The session has ended.');
    }
    cookies.set(reply, tokens);
    return verify(tokens.accessToken);
  }
}

function isHalfSpent({ claims }: Caller): boolean {
  return Date.now() / 1000 > (Number(claims.iat) + Number(claims.exp)) / 2;
}

export function asRefusal(error: unknown): Refusal {
  if (error instanceof TokenError || error instanceof CrossSiteError || error instanceof AuthUnavailableError)
    return error;
  throw error;
}
