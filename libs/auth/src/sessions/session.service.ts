import { type SessionClient, type SessionInfo, toInfo, toUserId } from './session.js';
import type { SessionRuntime } from './session-runtime.js';
import type { SessionTokens } from './session-tokens.js';
import type { SessionUser } from './user-provider.js';

/** Starts, lists and ends sessions. While the store is down, it rejects with an `AuthUnavailableError`. */
export class SessionService {
  readonly #sessions: () => SessionRuntime;

  /** @internal */
  constructor(sessions: () => SessionRuntime) {
    this.#sessions = sessions;
  }

  /** Logs in a user whom you have checked yourself, as after a registration. */
  async start(user: SessionUser, client: SessionClient = {}): Promise<SessionTokens> {
    return this.#sessions().keeper.start(user, client);
  }

  /** Spends a refresh token for new tokens. Rejects with a `SessionRefusedError`. */
  async refresh(refreshToken: string, client: SessionClient = {}): Promise<SessionTokens> {
    return this.#sessions().refresher.refresh(refreshToken, client);
  }

  /** The user's live sessions, the latest login first. */
  async list(userId: string | number): Promise<SessionInfo[]> {
    return (await this.#sessions().keeper.list(toUserId(userId))).map(toInfo);
  }

  /** Ends one session of the user, and tells whether they had it. */
  async end(userId: string | number, sessionId: string): Promise<boolean> {
    return this.#sessions().keeper.endOne(toUserId(userId), sessionId, 'revoked');
  }

  /** Ends the user's sessions, as after a change of password. Call it after the change is saved. */
  async endAll(userId: string | number, { except }: { except?: string } = {}): Promise<void> {
    return this.#sessions().keeper.endAll(toUserId(userId), 'revoked', except);
  }

  /** Ends every session of every user. */
  async endEveryone(): Promise<void> {
    return this.#sessions().keeper.endEveryone();
  }

  /** Deletes expired records from the store, and tells how many. A failure is the store's own error. */
  async purge(): Promise<number> {
    return this.#sessions().store.purge();
  }
}
