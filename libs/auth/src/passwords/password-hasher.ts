/** Hashes and checks passwords. Inject it to hash the password of a new user; extend it to use another scheme. */
export abstract class PasswordHasher {
  abstract hash(password: string): Promise<string>;
  /** False, and no error, for a hash that it cannot read. */
  abstract verify(password: string, hash: string): Promise<boolean>;
  /** Whether a hash that has just verified should be replaced by a new one. */
  abstract needsRehash(hash: string): boolean;
}
