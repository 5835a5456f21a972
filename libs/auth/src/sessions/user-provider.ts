import type { Identity } from './identity-provider.js';

/** What the module needs to know of a user. Yours may have more: hooks get the object as it is. */
export interface SessionUser {
  readonly id: string | number;
  /** Without one, the user cannot log in with a password. */
  readonly passwordHash?: string | null;
  readonly roles?: readonly string[];
  readonly scopes?: readonly string[];
  /** A disabled user can neither log in nor refresh. */
  readonly disabled?: boolean;
}

type Found<User> = User | null | undefined | Promise<User | null | undefined>;

/** The way to your user table. */
export interface UserProvider<User extends SessionUser = SessionUser> {
  findByUsername(username: string): Found<User>;
  findById(id: string): Found<User>;
  /** Saves a stronger hash at login. Write it only where the stored hash is still `oldHash`. */
  updatePasswordHash?(id: string, newHash: string, oldHash: string): unknown;
  /** Finds, or creates, the user for whom an identity provider vouches. */
  findByIdentity?(identity: Identity & { readonly provider: string }): Found<User>;
}

/** A fixed list of users, for tests and small tools. */
export function inMemoryUsers<User extends SessionUser & { readonly username: string }>(
  users: readonly User[],
): UserProvider<User> {
  return {
    findByUsername: (username) => users.find((user) => user.username.normalize() === username.normalize()),
    findById: (id) => users.find((user) => String(user.id) === id),
  };
}
