/** One run's hold on a key. */
export interface IdempotencyClaim {
  /** A hash of the caller, the operation and the `Idempotency-Key`. */
  readonly key: string;
  /** Unique to the run. */
  readonly owner: string;
  /** A hash of the payload. */
  readonly fingerprint: string;
}

/** What a store has under a key. */
export interface IdempotencyRecord {
  readonly fingerprint: string;
  /** Text that the store need not understand. Absent while the command runs. */
  readonly reply?: string;
}

/**
 * Where keys and replies live. Each method is atomic across all instances that share the store, and rejects if the
 * store cannot be reached. A `ttl` is in milliseconds from now, and a record past it counts as absent.
 * `idempotencyStoreContract` checks an implementation.
 */
export interface IdempotencyStore {
  /** Called at boot. A rejection stops the boot. */
  open?(): Promise<void>;
  /** Called at shutdown. */
  close?(): Promise<void>;

  /** Takes the key if it is free, or extends this owner's hold, and gives nothing. Otherwise gives what is there. */
  claim(claim: IdempotencyClaim, ttl: number): Promise<IdempotencyRecord | undefined>;
  /** Stores the reply unless the key has one already or another owner holds it, and tells whether it did. */
  complete(claim: IdempotencyClaim, reply: string, ttl: number): Promise<boolean>;
  /** Frees the key if this owner holds it and it has no reply. */
  release(claim: IdempotencyClaim): Promise<void>;
  /** Deletes what has expired, and tells how many records that was. */
  purge(): Promise<number>;
}
