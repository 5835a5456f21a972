/** A session as a store keeps it. Times are milliseconds since 1970. */
export interface StoredSession {
  readonly id: string;
  readonly userId: string;
  /** Starts at 1 and grows by one with each `replace`. */
  readonly revision: number;
  readonly expiresAt: number;
  /** Everything else, as text that the store need not understand. It holds hashes, never a token. */
  readonly data: string;
}

/** An entry of the log by which instances tell each other what has ended. */
export interface Revocation {
  readonly kind: 'token' | 'session' | 'everyone';
  /** The hash of a token's id, or a session's id. Empty for `everyone`. */
  readonly id: string;
  /** The entry may be dropped from then on. */
  readonly expiresAt: number;
}

/** The state of one counter of failed logins. */
export interface Attempts {
  readonly count: number;
  readonly expiresAt: number;
}

/**
 * Where sessions live. Each method is atomic across all instances that share the store, and rejects if the store
 * cannot be reached. `sessionStoreContract` checks an implementation.
 */
export interface SessionStore {
  /** Called at boot. A rejection stops the boot. */
  open?(): Promise<void>;
  /** Called at shutdown. */
  close?(): Promise<void>;

  create(session: StoredSession): Promise<void>;
  /** May return a session that has expired. */
  find(id: string): Promise<StoredSession | undefined>;
  /** The user's sessions, in any order. May include expired ones. */
  list(userId: string): Promise<StoredSession[]>;
  /** Stores the session if the stored one has the revision before its own, and tells whether it did. */
  replace(session: StoredSession): Promise<boolean>;

  /** Deletes the sessions that the entries name (all, for `everyone`) and appends the entries to the log. */
  revoke(revocations: readonly Revocation[]): Promise<void>;
  /** The log after the cursor (all of it without one), and the cursor for the next call. No entry is ever skipped. */
  revocationsSince(cursor?: string): Promise<{ revocations: Revocation[]; cursor: string }>;

  /** Adds to a counter, which never falls below 0. One that is missing or expired starts anew, with `expiresAt`. */
  addAttempts(key: string, amount: number, expiresAt: number): Promise<Attempts>;

  /** Deletes what has expired, and tells how many records that was. */
  purge(): Promise<number>;
}
