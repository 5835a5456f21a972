import { Inject, Injectable } from '@nestjs/common';
import { type HttpReply, type OperationContext, Responder } from '../../../core/src/index.js';
import { AuthRuntime } from '../auth-runtime.js';
import type { AuthReply } from '../guard/http.js';
import { toProblem } from '../guard/refusals.js';
import { SessionTokens } from '../sessions/session-tokens.js';
import type { Exchange } from './endpoint.js';
import type { TokenReply } from './endpoint-options.js';

/** Sets the cookies and headers that go with new tokens, and gives the standard body. */
export function deliver(tokens: SessionTokens, { runtime: { cookies, tokenType }, reply }: Exchange): TokenReply {
  reply.header('Cache-Control', 'no-store');
  reply.header('Pragma', 'no-cache');
  cookies?.set(reply, tokens);
  if (cookies?.mode === 'tokens') return { expires_in: tokens.expiresIn };
  const body = { access_token: tokens.accessToken, token_type: tokenType, expires_in: tokens.expiresIn };
  return cookies ? body : { ...body, refresh_token: tokens.refreshToken };
}

/** Like `deliver`, with the body that the app asked for. */
export async function deliverAsConfigured(tokens: SessionTokens, exchange: Exchange): Promise<object> {
  const [body, custom] = [deliver(tokens, exchange), exchange.runtime.options.sessions?.reply];
  return custom ? custom.build(body, tokens.user) : body;
}

/** Answers a handler's `SessionTokens` as a login is answered, so that a registration can log the user in. */
@Injectable()
export class SessionTokensResponder extends Responder {
  @Inject(AuthRuntime) private readonly runtime!: AuthRuntime;

  supports(result: unknown): boolean {
    return result instanceof SessionTokens;
  }

  respond(tokens: SessionTokens, { request, response }: OperationContext, status: number): HttpReply {
    const [{ runtime }, reply] = [this, response as AuthReply];
    try {
      if (runtime.cookies) runtime.crossSite.refuseOtherOrigins(request);
    } catch (error) {
      throw toProblem(error, reply);
    }
    const body = JSON.stringify(deliver(tokens, { runtime, request, reply }));
    return { status, headers: { 'content-type': 'application/json; charset=utf-8' }, body };
  }
}
