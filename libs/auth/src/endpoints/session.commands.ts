import { IsString } from 'class-validator';
import { ProblemException } from '../../../core/src/index.js';
import { callerOf } from '../guard/gate.js';
import { FORBIDDEN, problem } from '../guard/refusals.js';
import { toInfo } from '../sessions/session.js';
import type { VerifiedToken } from '../tokens/token-verifier.js';
import type { Endpoint, Exchange } from './endpoint.js';
import { Anonymous } from './login.commands.js';
import type { JsonWebKeySet, OwnSession } from './views.js';

export const NO_SUCH_SESSION = { status: 404, title: 'Not Found' };

export class LogOut implements Endpoint {
  async answer({ runtime, request, reply }: Exchange): Promise<void> {
    const { user, sessionId, tokenId, claims } = callerOf(request) as VerifiedToken;
    if (sessionId) await runtime.sessions.keeper.endOne(user.id, sessionId, 'logout');
    else if (tokenId) await runtime.tokens.revoke(tokenId, new Date(Number(claims.exp) * 1000));
    runtime.cookies?.clear(reply);
  }
}

export class LogOutEverywhere implements Endpoint {
  async answer(exchange: Exchange): Promise<void> {
    await exchange.runtime.sessions.keeper.endAll(sessionOf(exchange).userId, 'logout');
    exchange.runtime.cookies?.clear(exchange.reply);
  }
}

export class ListSessions implements Endpoint {
  async answer(exchange: Exchange): Promise<OwnSession[]> {
    const { userId, sessionId } = sessionOf(exchange);
    exchange.reply.header('Cache-Control', 'no-store');
    return (await exchange.runtime.sessions.keeper.list(userId)).map((it) => ({
      ...toInfo(it),
      current: it.id === sessionId,
    }));
  }
}

export class EndSession implements Endpoint {
  @IsString() id!: string;

  async answer(exchange: Exchange): Promise<void> {
    const [{ runtime, reply }, { userId, sessionId }] = [exchange, sessionOf(exchange)];
    if (!(await runtime.sessions.keeper.endOne(userId, this.id, 'revoked'))) {
      throw new ProblemException({ ...NO_SUCH_SESSION, detail: 'You have no such session.' });
    }
    if (this.id === sessionId) runtime.cookies?.clear(reply);
  }
}

@Anonymous()
export class GetPublicKeys implements Endpoint {
  answer({ runtime, reply }: Exchange): JsonWebKeySet {
    reply.header('Cache-Control', 'public, max-age=300');
    return { keys: runtime.keys.publicKeys() };
  }
}

/** Another issuer's subject may be spelt like one of our users, so only a session's token can reach their sessions. */
function sessionOf({ runtime, request, reply }: Exchange): { userId: string; sessionId: string } {
  const { user, sessionId } = callerOf(request) as VerifiedToken;
  if (sessionId) return { userId: user.id, sessionId };
  const headers = { 'WWW-Authenticate': `${runtime.tokenType} error="insufficient_scope"` };
  throw problem(FORBIDDEN, 'This needs the token of a session. Log in first.', headers, reply);
}
