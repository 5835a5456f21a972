import type { TokenFailureReason } from './tokens/token.error.js';

// These go to the cqrs EventBus. None may hold a token, a password, a key, or a user name as it was typed.

/** Why a login or a refresh was refused. */
export type SessionFailureReason = TokenFailureReason | 'reused' | 'disabled' | 'throttled';

/** Why a session ended before its time. */
export type LogoutCause = 'logout' | 'revoked' | 'limit' | 'reused' | 'disabled';

/** A session began. */
export class LoggedInEvent {
  constructor(
    readonly userId: string,
    readonly sessionId: string,
    readonly address: string | undefined,
  ) {}
}

/** A refresh token was swapped for new tokens. */
export class RefreshedEvent {
  constructor(
    readonly userId: string,
    readonly sessionId: string,
    readonly address: string | undefined,
  ) {}
}

/** A session was ended. */
export class LoggedOutEvent {
  constructor(
    readonly userId: string,
    readonly sessionId: string,
    readonly cause: LogoutCause,
  ) {}
}

/** All sessions of all users were ended. No `LoggedOutEvent` follows for each. */
export class EveryoneLoggedOutEvent {}

/** A login was refused. */
export class LoginFailedEvent {
  constructor(
    readonly reason: SessionFailureReason,
    readonly userId: string | undefined,
    readonly address: string | undefined,
  ) {}
}

/** A refresh was refused. The reason `reused` means that two parties hold the session's tokens. */
export class RefreshFailedEvent {
  constructor(
    readonly reason: SessionFailureReason,
    readonly userId: string | undefined,
    readonly sessionId: string | undefined,
    readonly address: string | undefined,
  ) {}
}

/** A guarded route answered 401. */
export class AuthenticationFailedEvent {
  constructor(
    readonly reason: TokenFailureReason,
    readonly address: string | undefined,
  ) {}
}

export type Publish = (event: object) => void;
