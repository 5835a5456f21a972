import { createHash } from 'node:crypto';
import { BoundedMap, type MaybeAsync } from '../../../support/src/index.js';
import type { Revocation, SessionStore } from './session-store.js';

/** Under traffic the log is read this often, behind the requests' backs. */
const READ_AFTER = 400;
/** No request is answered from knowledge older than this, which keeps the promise of one second. */
const STALE_AFTER = 900;
/** A live session is looked up again after this long, in case the store lost it or its log. */
const SESSION_TRUST = 60_000;
/** Far longer than the trust, so that clocks may differ. */
const NOTICE_LIFETIME = 15 * 60_000;
const SWEEP_INTERVAL = 60_000;
const MOST_SESSIONS = 100_000;
const ENDED = -1;

interface Revocable {
  readonly tokenId: string | undefined;
  readonly sessionId: string | undefined;
}

/**
 * Knows whether a token is revoked, almost always without asking the store. A session is looked up when it is first
 * seen; from then on the store's log tells of its end. There is no timer: an idle app asks nothing.
 */
export class RevocationWatch {
  /** Until when each session counts as live. */
  private readonly sessions = new BoundedMap<string, number>(MOST_SESSIONS);
  private readonly lookups = new Map<string, Promise<boolean>>();
  private readonly tokens = new Map<string, number>();
  private readonly digests = new WeakMap<Revocable, string>();
  private everyoneEndedTimes = 0;
  private cursor: string | undefined;
  private readAt = -Infinity;
  private sweptAt = 0;
  private reading: Promise<void> | undefined;

  constructor(private readonly store: SessionStore) {}

  isRevoked(token: Revocable): MaybeAsync<boolean> {
    if (token.tokenId === undefined && token.sessionId === undefined) return false;
    const now = performance.now();
    if (now - this.readAt > STALE_AFTER) return this.catchUp(now).then(() => this.judge(token, performance.now()));
    // If this read fails, the knowledge soon goes stale, and requests meet the failure themselves.
    if (now - this.readAt > READ_AFTER && !this.reading) this.read().catch(() => undefined);
    return this.judge(token, now);
  }

  revokeToken(tokenId: string, expiresAt: number): Promise<void> {
    return this.publish([{ kind: 'token', id: digest(tokenId), expiresAt }]);
  }

  endSessions(ids: readonly string[]): Promise<void> {
    return this.publish(ids.map((id) => ({ kind: 'session', id, expiresAt: Date.now() + NOTICE_LIFETIME })));
  }

  endEveryone(): Promise<void> {
    return this.publish([{ kind: 'everyone', id: '', expiresAt: Date.now() + NOTICE_LIFETIME }]);
  }

  private async publish(revocations: Revocation[]): Promise<void> {
    if (revocations.length === 0) return;
    await this.store.revoke(revocations);
    for (const revocation of revocations) this.apply(revocation);
  }

  private judge(token: Revocable, now: number): MaybeAsync<boolean> {
    const { tokenId, sessionId } = token;
    if (tokenId !== undefined && this.tokens.size > 0) {
      if (!this.digests.has(token)) this.digests.set(token, digest(tokenId));
      if (this.tokens.has(this.digests.get(token)!)) return true;
    }
    if (sessionId === undefined) return false;
    const liveUntil = this.sessions.get(sessionId) ?? 0;
    if (liveUntil === ENDED) return true;
    if (now < liveUntil) return false;
    if (!this.lookups.has(sessionId)) {
      this.lookups.set(
        sessionId,
        this.hasEnded(sessionId).finally(() => this.lookups.delete(sessionId)),
      );
    }
    return this.lookups.get(sessionId)!;
  }

  private async hasEnded(id: string): Promise<boolean> {
    const [times, askedAt] = [this.everyoneEndedTimes, performance.now()];
    const session = await this.store.find(id);
    // News that came while the answer was on its way outranks it.
    if (this.sessions.get(id) === ENDED) return true;
    if (times !== this.everyoneEndedTimes) return this.hasEnded(id);
    const lifeLeft = session ? session.expiresAt - Date.now() : 0;
    this.sessions.set(id, session ? askedAt + Math.max(0, Math.min(lifeLeft, SESSION_TRUST)) : ENDED);
    return lifeLeft <= 0;
  }

  /** A slow read that began long before the request does not speak for it. */
  private async catchUp(arrival: number): Promise<void> {
    while (arrival - this.readAt > STALE_AFTER) await this.read();
  }

  private read(): Promise<void> {
    return (this.reading ??= this.readLog().finally(() => (this.reading = undefined)));
  }

  private async readLog(): Promise<void> {
    const askedAt = performance.now();
    const { revocations, cursor } = await this.store.revocationsSince(this.cursor);
    for (const revocation of revocations) this.apply(revocation);
    [this.cursor, this.readAt] = [cursor, askedAt];
    if (askedAt - this.sweptAt < SWEEP_INTERVAL) return;
    this.sweptAt = askedAt;
    for (const [id, expiresAt] of this.tokens) if (expiresAt <= Date.now()) this.tokens.delete(id);
  }

  private apply({ kind, id, expiresAt }: Revocation): void {
    if (kind === 'token') this.tokens.set(id, Math.max(expiresAt, this.tokens.get(id) ?? 0));
    else if (kind === 'session') this.sessions.set(id, ENDED);
    else {
      this.everyoneEndedTimes++;
      this.sessions.clear();
    }
  }
}

/** Any issuer's id, of any length and with any characters, then fits every store. */
function digest(tokenId: string): string {
  return createHash('sha256').update(tokenId).digest('base64url');
}
