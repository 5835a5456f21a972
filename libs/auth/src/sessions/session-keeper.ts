import { EveryoneLoggedOutEvent, LoggedInEvent, LoggedOutEvent, type LogoutCause, type Publish } from '../events.js';
import type { RevocationWatch } from '../stores/revocation-watch.js';
import type { SessionStore, StoredSession } from '../stores/session-store.js';
import { startChain } from './refresh-token.js';
import { clip, fromStored, type Session, type SessionClient, toStored, toUserId } from './session.js';
import { isSessionId, newSessionId } from './session-id.js';
import type { SessionIssuer } from './session-issuer.js';
import { SessionRefusedError } from './session-refused.error.js';
import type { SessionTokens } from './session-tokens.js';
import type { SessionUser } from './user-provider.js';

/** Starts, lists and ends sessions. */
export class SessionKeeper {
  constructor(
    private readonly store: SessionStore,
    private readonly revocations: RevocationWatch,
    private readonly issuer: SessionIssuer,
    private readonly publish: Publish,
    private readonly maxPerUser = Infinity,
  ) {
    if (maxPerUser < 1 || Math.floor(maxPerUser) !== maxPerUser) {
      throw new Error('sessions.maxPerUser must be a whole number from 1.');
    }
  }

  /**
   * `stillHolds` runs once the session is stored. A change of password before it is seen by it, and one after it
   * finds the session to end, so no login slips between the two.
   */
  async start(user: SessionUser, client: SessionClient, stillHolds?: () => Promise<boolean>): Promise<SessionTokens> {
    if (user.disabled) throw new SessionRefusedError('disabled', user.id);
    const [id, userId, now] = [newSessionId(), toUserId(user.id), Date.now()];
    const isCapped = this.maxPerUser < Infinity;
    const rank = isCapped ? ((await this.list(userId))[0]?.rank ?? 0) + 1 : 0;
    const [token, chain] = startChain(id);
    const times = { createdAt: now, lastUsedAt: now };
    const expiresAt = this.issuer.expiryOf(times);
    const session = { id, userId, revision: 1, rank, chain, ...times, expiresAt, ...clip(client) };
    const tokens = await this.issuer.issue(user, session, token, now);

    await this.store.create(toStored(session));
    if (stillHolds && !(await stillHolds())) {
      await this.revocations.endSessions([id]);
      throw new SessionRefusedError('invalid', userId);
    }
    this.publish(new LoggedInEvent(userId, id, client.address));
    // After the write, and in an order that all instances agree on, so that simultaneous logins keep the limit too.
    if (isCapped) await this.end((await this.list(userId)).slice(this.maxPerUser), 'limit');
    return tokens;
  }

  /** The user's live sessions, the latest login first. */
  async list(userId: string): Promise<Session[]> {
    return (await this.store.list(userId))
      .map(fromStored)
      .filter((session) => this.issuer.isLive(session, Date.now()))
      .sort((a, b) => b.rank - a.rank || b.createdAt - a.createdAt || (a.id < b.id ? -1 : 1));
  }

  /** Tells whether the user had that session. */
  async endOne(userId: string, sessionId: string, cause: LogoutCause): Promise<boolean> {
    const session = isSessionId(sessionId) ? await this.store.find(sessionId) : undefined;
    if (session?.userId !== userId) return false;
    await this.end([session], cause);
    return true;
  }

  async endAll(userId: string, cause: LogoutCause, except?: string): Promise<void> {
    const others = (await this.store.list(userId)).filter(({ id }) => id !== except);
    await this.end(others, cause);
  }

  async endEveryone(): Promise<void> {
    await this.revocations.endEveryone();
    this.publish(new EveryoneLoggedOutEvent());
  }

  async end(sessions: readonly Pick<StoredSession, 'id' | 'userId'>[], cause: LogoutCause): Promise<void> {
    await this.revocations.endSessions(sessions.map(({ id }) => id));
    for (const { userId, id } of sessions) this.publish(new LoggedOutEvent(userId, id, cause));
  }
}
