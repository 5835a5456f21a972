import type { Attempts, Revocation, SessionStore, StoredSession } from './session-store.js';

const SWEEP_INTERVAL = 10 * 60_000;

/** The default store: for one process, and lost when it ends. */
export class InMemorySessionStore implements SessionStore {
  private readonly sessions = new Map<string, StoredSession>();
  private readonly idsByUser = new Map<string, Set<string>>();
  private readonly attempts = new Map<string, Attempts>();
  private log: { position: number; revocation: Revocation }[] = [];
  private position = 0;
  private sweptAt = Date.now();

  async create(session: StoredSession): Promise<void> {
    this.sweepNowAndThen();
    this.sessions.set(session.id, session);
    this.idsByUser.set(session.userId, (this.idsByUser.get(session.userId) ?? new Set<string>()).add(session.id));
  }

  async find(id: string): Promise<StoredSession | undefined> {
    return this.sessions.get(id);
  }

  async list(userId: string): Promise<StoredSession[]> {
    return [...(this.idsByUser.get(userId) ?? [])].map((id) => this.sessions.get(id)!);
  }

  async replace(session: StoredSession): Promise<boolean> {
    if (this.sessions.get(session.id)?.revision !== session.revision - 1) return false;
    this.sessions.set(session.id, session);
    return true;
  }

  async revoke(revocations: readonly Revocation[]): Promise<void> {
    this.sweepNowAndThen();
    for (const revocation of revocations) {
      if (revocation.kind === 'session') this.delete(revocation.id);
      if (revocation.kind === 'everyone') for (const id of this.sessions.keys()) this.delete(id);
      this.log.push({ position: ++this.position, revocation });
    }
  }

  async revocationsSince(cursor = '0'): Promise<{ revocations: Revocation[]; cursor: string }> {
    const start = this.log.findLastIndex(({ position }) => position <= Number(cursor)) + 1;
    return { revocations: this.log.slice(start).map(({ revocation }) => revocation), cursor: String(this.position) };
  }

  async addAttempts(key: string, amount: number, expiresAt: number): Promise<Attempts> {
    this.sweepNowAndThen();
    const stored = this.attempts.get(key);
    const before = stored && stored.expiresAt > Date.now() ? stored : { count: 0, expiresAt };
    const after = { count: Math.max(0, before.count + amount), expiresAt: before.expiresAt };
    this.attempts.set(key, after);
    return after;
  }

  async purge(): Promise<number> {
    return this.sweep();
  }

  /** No other process can purge this store, so it does so itself. */
  private sweepNowAndThen(): void {
    if (Date.now() - this.sweptAt > SWEEP_INTERVAL) this.sweep();
  }

  private sweep(): number {
    const size = () => this.sessions.size + this.attempts.size + this.log.length;
    const [before, now] = [size(), Date.now()];
    for (const { id, expiresAt } of this.sessions.values()) if (expiresAt <= now) this.delete(id);
    for (const [key, { expiresAt }] of this.attempts) if (expiresAt <= now) this.attempts.delete(key);
    this.log = this.log.filter(({ revocation }) => revocation.expiresAt > now);
    this.sweptAt = now;
    return before - size();
  }

  private delete(id: string): void {
    const session = this.sessions.get(id);
    if (!session) return;
    this.sessions.delete(id);
    const ids = this.idsByUser.get(session.userId)!;
    ids.delete(id);
    if (ids.size === 0) this.idsByUser.delete(session.userId);
  }
}
