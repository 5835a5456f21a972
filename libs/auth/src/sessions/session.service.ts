import {
  EveryoneLoggedOutEvent,
  LoggedInEvent,
  LoggedOutEvent,
  type LogoutCause,
  type Publish,
  RefreshedEvent,
  RefreshFailedEvent,
} from '../events.js';
import type { RevocationWatch } from '../stores/revocation-watch.js';
import type { SessionStore, StoredSession } from '../stores/session-store.js';
import { isSubject } from '../tokens/claim-rules.js';
import {
  catchUp,
  isCurrent,
  isOfChain,
  parseRefreshToken,
  type RefreshToken,
  startChain,
  swap,
} from './refresh-token.js';
import { clip, fromStored, type Session, type SessionClient, type SessionInfo, toInfo, toStored } from './session.js';
import { isSessionId, newSessionId } from './session-id.js';
import type { SessionIssuer } from './session-issuer.js';
import { SessionRefusedError } from './session-refused.error.js';
import type { SessionTokens } from './session-tokens.js';
import type { SessionUser, UserProvider } from './user-provider.js';

/** @internal */
export interface SessionParts {
  readonly store: SessionStore;
  readonly revocations: RevocationWatch;
  readonly issuer: SessionIssuer;
  readonly users: () => UserProvider;
  readonly publish: Publish;
  readonly maxPerUser: number;
}

/** Starts, lists and ends sessions. Every method rejects with an `AuthUnavailableError` while the store is down. */
export class SessionService {
  readonly #parts: SessionParts | undefined;

  /** @internal */
  constructor(parts: SessionParts | undefined) {
    this.#parts = parts;
  }

  /** Logs in a user whom you have checked yourself, as after a registration. */
  start(user: SessionUser, client: SessionClient = {}): Promise<SessionTokens> {
    return this.startIf(user, client, async () => true);
  }

  /** Spends a refresh token for new tokens. Rejects with a `SessionRefusedError`. */
  refresh(refreshToken: string, client: SessionClient = {}): Promise<SessionTokens> {
    return this.reportingRefresh(client, () => this.spend(refreshToken, client, true));
  }

  /** The user's live sessions, the latest login first. */
  async list(userId: string | number): Promise<SessionInfo[]> {
    return (await this.liveSessionsOf(String(userId))).map(toInfo);
  }

  /** Ends one session of the user, and tells whether they had it. */
  end(userId: string | number, sessionId: string): Promise<boolean> {
    return this.endOne(String(userId), sessionId, 'revoked');
  }

  /** Ends the user's sessions, as after a change of password. Call it after the change is saved. */
  endAll(userId: string | number, { except }: { except?: string } = {}): Promise<void> {
    return this.endAllOf(String(userId), 'revoked', except);
  }

  /** Ends every session of every user. */
  async endEveryone(): Promise<void> {
    await this.parts.revocations.endEveryone();
    this.parts.publish(new EveryoneLoggedOutEvent());
  }

  /** Deletes expired records from the store, and tells how many. */
  async purge(): Promise<number> {
    return this.parts.store.purge();
  }

  /**
   * `stillHolds` runs once the session is stored. A change of password before it is seen by it, and one after it
   * finds the session to end, so no login slips between the two.
   * @internal
   */
  async startIf(user: SessionUser, client: SessionClient, stillHolds: () => Promise<boolean>): Promise<SessionTokens> {
    const { store, revocations, issuer, publish, maxPerUser } = this.parts;
    if (!isSubject(user.id)) throw new Error('The id of a user must be text or a whole number.');
    if (user.disabled) throw new SessionRefusedError('disabled', user.id);
    const [id, userId, now] = [newSessionId(), String(user.id), Date.now()];
    const rank = maxPerUser === Infinity ? 0 : ((await this.liveSessionsOf(userId))[0]?.rank ?? 0) + 1;
    const [token, chain] = startChain(id);
    const times = { createdAt: now, lastUsedAt: now };
    const session = {
      id,
      userId,
      revision: 1,
      rank,
      chain,
      ...times,
      expiresAt: issuer.expiryOf(times),
      ...clip(client),
    };
    const tokens = await issuer.issue(user, session, token, now);

    await store.create(toStored(session));
    if (!(await stillHolds())) {
      await revocations.endSessions([id]);
      throw new SessionRefusedError('invalid', userId);
    }
    publish(new LoggedInEvent(userId, id, client.address));
    // After the write, and in an order that all instances agree on, so that simultaneous logins keep the limit too.
    if (maxPerUser < Infinity) await this.finish((await this.liveSessionsOf(userId)).slice(maxPerUser), 'limit');
    return tokens;
  }

  /**
   * A refresh that the client did not ask for. A slow reply may still be on its way with the next token, so a spent
   * one ends nothing here.
   * @internal
   */
  async refreshEarly(refreshToken: string, client: SessionClient): Promise<SessionTokens> {
    return this.spend(refreshToken, client, false);
  }

  /** @internal */
  async endOne(userId: string, sessionId: string, cause: LogoutCause): Promise<boolean> {
    const session = isSessionId(sessionId) ? await this.parts.store.find(sessionId) : undefined;
    if (session?.userId !== userId) return false;
    await this.finish([session], cause);
    return true;
  }

  /** @internal */
  async endAllOf(userId: string, cause: LogoutCause, except?: string): Promise<void> {
    const sessions = await this.parts.store.list(userId);
    await this.finish(
      sessions.filter(({ id }) => id !== except),
      cause,
    );
  }

  private get parts(): SessionParts {
    if (!this.#parts) throw new Error('SessionService needs the option "sessions" of JwtAuthModule.');
    return this.#parts;
  }

  private async reportingRefresh(client: SessionClient, refresh: () => Promise<SessionTokens>): Promise<SessionTokens> {
    try {
      return await refresh();
    } catch (error) {
      if (error instanceof SessionRefusedError) {
        this.parts.publish(new RefreshFailedEvent(error.reason, error.userId, error.sessionId, client.address));
      }
      throw error;
    }
  }

  private async spend(text: string, client: SessionClient, endOnReuse: boolean): Promise<SessionTokens> {
    const { store, issuer, users, publish } = this.parts;
    const token = parseRefreshToken(text);
    if (!token) throw new SessionRefusedError(text ? 'malformed' : 'not-found');
    const now = Date.now();

    // Who loses the swap finds their token spent on the second round, so there is no third.
    for (let round = 1; round <= 2; round++) {
      let session = await this.sessionOf(token, now);
      const isUnspent = isCurrent(token, session.chain);
      let next = isUnspent ? token : catchUp(token, session.chain, now, issuer.reuseGrace);
      if (!next && endOnReuse) await this.finish([session], 'reused');
      if (!next) throw new SessionRefusedError('reused', session.userId, session.id);

      const user = await users().findById(session.userId);
      if (!user || user.disabled) {
        await this.finish([session], 'disabled');
        throw new SessionRefusedError('disabled', session.userId, session.id);
      }
      if (isUnspent) [next, session] = this.advance(token, session, client, now);
      // Before the write, so that a hook that throws does not cost the client its only token.
      const tokens = await issuer.issue(user, session, next, now);
      if (isUnspent && !(await store.replace(toStored(session)))) continue;
      publish(new RefreshedEvent(session.userId, session.id, client.address));
      return tokens;
    }
    throw new Error('The session store refused a replacement that nothing competed with.');
  }

  private async sessionOf(token: RefreshToken, now: number): Promise<Session> {
    const stored = await this.parts.store.find(token.sessionId);
    if (!stored) throw new SessionRefusedError('not-found');
    const session = fromStored(stored);
    if (!isOfChain(token, session.chain)) throw new SessionRefusedError('invalid', session.userId, session.id);
    if (!this.parts.issuer.isLive(session, now)) throw new SessionRefusedError('expired', session.userId, session.id);
    return session;
  }

  private advance(token: RefreshToken, session: Session, client: SessionClient, now: number): [RefreshToken, Session] {
    const { issuer } = this.parts;
    const [next, chain] = swap(token, session.chain, now, issuer.reuseGrace);
    const { userAgent = session.userAgent, address = session.address } = clip(client);
    const used = { ...session, revision: session.revision + 1, lastUsedAt: now, chain, userAgent, address };
    return [next, { ...used, expiresAt: issuer.expiryOf(used) }];
  }

  private async liveSessionsOf(userId: string): Promise<Session[]> {
    return (await this.parts.store.list(userId))
      .map(fromStored)
      .filter((session) => this.parts.issuer.isLive(session, Date.now()))
      .sort((a, b) => b.rank - a.rank || b.createdAt - a.createdAt || (a.id < b.id ? -1 : 1));
  }

  private async finish(sessions: readonly Pick<StoredSession, 'id' | 'userId'>[], cause: LogoutCause): Promise<void> {
    await this.parts.revocations.endSessions(sessions.map(({ id }) => id));
    for (const { userId, id } of sessions) this.parts.publish(new LoggedOutEvent(userId, id, cause));
  }
}
