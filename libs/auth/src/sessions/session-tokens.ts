import type { SessionUser } from './user-provider.js';

interface Secrets {
  accessToken: string;
  refreshToken: string;
  binding?: string;
  user: SessionUser;
}

/** What a login or a refresh gives. The tokens are hidden from `console.log` and `JSON.stringify`. */
export class SessionTokens {
  readonly sessionId: string;
  /** Seconds until the access token expires. */
  readonly expiresIn: number;
  /** Seconds until the session ends, unless it is refreshed. */
  readonly refreshExpiresIn: number;
  readonly #secrets: Secrets;

  /** @internal */
  constructor(sessionId: string, expiresIn: number, refreshExpiresIn: number, secrets: Secrets) {
    this.sessionId = sessionId;
    this.expiresIn = expiresIn;
    this.refreshExpiresIn = refreshExpiresIn;
    this.#secrets = secrets;
  }

  get accessToken(): string {
    return this.#secrets.accessToken;
  }

  get refreshToken(): string {
    return this.#secrets.refreshToken;
  }

  /** As the user provider gave it. */
  get user(): SessionUser {
    return this.#secrets.user;
  }

  /** @internal */
  get binding(): string | undefined {
    return this.#secrets.binding;
  }
}
