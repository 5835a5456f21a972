import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Logger } from '@nestjs/common';
import { SessionRefusedError } from '../sessions/session-refused.error.js';
import type { SessionUser, UserProvider } from '../sessions/user-provider.js';
import type { PasswordHasher } from './password-hasher.js';

/** A password, and the hash that it matched. */
interface Proof {
  readonly user: SessionUser;
  readonly hash: string;
  readonly password: string;
}

const REMEMBERED_DURATIONS = 5;
const MOST_KINDS = 16;
const MOST_PADDING = 2000;

/** Checks a user name and password so that every refusal takes about as long as any other. */
export class PasswordCheck {
  private decoy: Promise<string> | undefined;
  /** How long the latest checks took, by kind of hash: old bcrypt hashes are much slower than the decoy. */
  private readonly durations = new Map<string, number[]>();

  constructor(
    private readonly users: UserProvider,
    private readonly hasher: PasswordHasher,
  ) {}

  async run(username: string, password: string): Promise<Proof> {
    const decoy = await this.decoyHash();
    // PostgreSQL fails on a NUL in text, and no name has one.
    const user = username.includes('\0') ? undefined : await this.users.findByUsername(username);
    const hash = user?.passwordHash || decoy;
    const startedAt = performance.now();
    const matches = await this.hasher.verify(password, hash);
    this.record(hash, performance.now() - startedAt);
    if (user?.passwordHash && matches && !user.disabled) return { user, hash, password };

    await sleep(Math.max(0, startedAt + this.slowestKind() - performance.now()));
    throw new SessionRefusedError(!user ? 'not-found' : matches ? 'disabled' : 'invalid', user?.id);
  }

  /** Whether the password is still the user's, which a change since `run` would have ended. */
  async stillHolds({ user, hash, password }: Proof): Promise<boolean> {
    const current = await this.users.findById(String(user.id));
    if (!current || current.disabled) return false;
    // A provider may leave the hash out when it finds by id.
    if (!current.passwordHash || current.passwordHash === hash) return true;
    return this.hasher.verify(password, current.passwordHash);
  }

  /** A failure here must not cost the user their login. */
  async rehashIfDue({ user: { id }, hash, password }: Proof): Promise<void> {
    if (!this.users.updatePasswordHash || !this.hasher.needsRehash(hash)) return;
    try {
      await this.users.updatePasswordHash(String(id), await this.hasher.hash(password), hash);
    } catch (error) {
      // A database's message may quote the hash.
      new Logger('JwtAuth').warn(`The new password hash of user ${id} was not saved (${(error as Error)?.name}).`);
    }
  }

  private decoyHash(): Promise<string> {
    return (this.decoy ??= this.hasher.hash(randomUUID()).catch((error) => {
      this.decoy = undefined;
      throw error;
    }));
  }

  private record(hash: string, duration: number): void {
    const kind = /^\$2\w\$\d+|^\$argon2\w+\$v=\d+\$[^$]+|^\$[\w-]+/.exec(hash)?.[0] ?? '';
    if (!this.durations.has(kind) && this.durations.size >= MOST_KINDS) return;
    this.durations.set(kind, [...(this.durations.get(kind) ?? []), duration].slice(-REMEMBERED_DURATIONS));
  }

  private slowestKind(): number {
    const medians = [...this.durations.values()].map((list) => list.toSorted((a, b) => a - b)[(list.length - 1) >> 1]);
    return Math.min(MOST_PADDING, Math.max(...medians));
  }
}
