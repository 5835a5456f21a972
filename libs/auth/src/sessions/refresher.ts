import { type Publish, RefreshedEvent, RefreshFailedEvent } from '../events.js';
import type { SessionStore } from '../stores/session-store.js';
import { catchUp, isCurrent, isOfChain, parseRefreshToken, type RefreshToken, swap } from './refresh-token.js';
import { clip, fromStored, type Session, type SessionClient, toStored } from './session.js';
import type { SessionIssuer } from './session-issuer.js';
import type { SessionKeeper } from './session-keeper.js';
import { SessionRefusedError } from './session-refused.error.js';
import type { SessionTokens } from './session-tokens.js';
import type { UserProvider } from './user-provider.js';

/** Swaps a refresh token for new tokens. A refusal is a `SessionRefusedError`. */
export class Refresher {
  constructor(
    private readonly store: SessionStore,
    private readonly keeper: SessionKeeper,
    private readonly issuer: SessionIssuer,
    private readonly findUser: UserProvider['findById'],
    private readonly publish: Publish,
  ) {}

  async refresh(refreshToken: string, client: SessionClient): Promise<SessionTokens> {
    try {
      return await this.spend(refreshToken, client, { endOnReuse: true });
    } catch (error) {
      if (error instanceof SessionRefusedError) {
        this.publish(new RefreshFailedEvent(error.reason, error.userId, error.sessionId, client.address));
      }
      throw error;
    }
  }

  /**
   * A refresh that the client did not ask for. A slow reply may still be on its way with the next token, so a spent
   * one ends nothing here.
   */
  refreshEarly(refreshToken: string, client: SessionClient): Promise<SessionTokens> {
    return this.spend(refreshToken, client, { endOnReuse: false });
  }

  private async spend(
    text: string,
    client: SessionClient,
    { endOnReuse }: { endOnReuse: boolean },
  ): Promise<SessionTokens> {
    const token = parseRefreshToken(text);
    if (!token) throw new SessionRefusedError(text ? 'malformed' : 'not-found');
    const now = Date.now();

    // Who loses the swap finds their token spent on the second round, so there is no third.
    for (let round = 1; round <= 2; round++) {
      let session = await this.sessionOf(token, now);
      const isUnspent = isCurrent(token, session.chain);
      let next = isUnspent ? token : catchUp(token, session.chain, now, this.issuer.reuseGrace);
      if (!next && endOnReuse) await this.keeper.end([session], 'reused');
      if (!next) throw new SessionRefusedError('reused', session.userId, session.id);

      const user = await this.findUser(session.userId);
      if (!user || user.disabled) {
        await this.keeper.end([session], 'disabled');
        throw new SessionRefusedError('disabled', session.userId, session.id);
      }
      if (isUnspent) [next, session] = this.advance(token, session, client, now);
      // Before the write, so that a hook that throws does not cost the client its only token.
      const tokens = await this.issuer.issue(user, session, next, now);
      if (isUnspent && !(await this.store.replace(toStored(session)))) continue;
      this.publish(new RefreshedEvent(session.userId, session.id, client.address));
      return tokens;
    }
    throw new Error('The session store refused a replacement that nothing competed with.');
  }

  private async sessionOf(token: RefreshToken, now: number): Promise<Session> {
    const stored = await this.store.find(token.sessionId);
    if (!stored) throw new SessionRefusedError('not-found');
    const session = fromStored(stored);
    if (!isOfChain(token, session.chain)) throw new SessionRefusedError('invalid', session.userId, session.id);
    if (!this.issuer.isLive(session, now)) throw new SessionRefusedError('expired', session.userId, session.id);
    return session;
  }

  private advance(token: RefreshToken, session: Session, client: SessionClient, now: number): [RefreshToken, Session] {
    const [next, chain] = swap(token, session.chain, now, this.issuer.reuseGrace);
    const { userAgent = session.userAgent, address = session.address } = clip(client);
    const used = { ...session, revision: session.revision + 1, lastUsedAt: now, chain, userAgent, address };
    return [next, { ...used, expiresAt: this.issuer.expiryOf(used) }];
  }
}
