import type { IdempotencyClaim, IdempotencyRecord, IdempotencyStore } from './idempotency-store.js';

interface Entry extends IdempotencyRecord {
  readonly owner: string;
  readonly expiresAt: number;
}

/** About what the hashes and the entry itself take. */
const ENTRY_OVERHEAD = 400;

const sizeOf = (entry: Entry | undefined): number => (entry ? ENTRY_OVERHEAD + (entry.reply?.length ?? 0) : 0);

/** Keys in this process, lost when it ends. When it is full it refuses new keys, and never forgets a live one. */
export class InMemoryIdempotencyStore implements IdempotencyStore {
  private readonly entries = new Map<string, Entry>();
  private readonly maxSize: number;
  private size = 0;

  /** `maxSize` is in bytes, roughly. Default: 128 MiB. */
  constructor({ maxSize = 128 * 1024 * 1024 }: { maxSize?: number } = {}) {
    if (!(maxSize > 0)) throw new TypeError('InMemoryIdempotencyStore: maxSize must be a positive number of bytes.');
    this.maxSize = maxSize;
  }

  async claim(claim: IdempotencyClaim, ttl: number): Promise<IdempotencyRecord | undefined> {
    const obstacle = this.obstacleTo(claim);
    if (obstacle) return { fingerprint: obstacle.fingerprint, reply: obstacle.reply };
    if (this.size >= this.maxSize && !this.entries.has(claim.key)) {
      throw new Error('The memory store is full. Raise its maxSize, shorten the ttl, or use a SQL or Redis store.');
    }
    this.put(claim, ttl);
    return undefined;
  }

  async complete(claim: IdempotencyClaim, reply: string, ttl: number): Promise<boolean> {
    if (this.obstacleTo(claim)) return false;
    this.put(claim, ttl, reply);
    return true;
  }

  async release(claim: IdempotencyClaim): Promise<void> {
    if (!this.obstacleTo(claim)) this.delete(claim.key);
  }

  async purge(): Promise<number> {
    const [before, now] = [this.entries.size, Date.now()];
    for (const [key, { expiresAt }] of this.entries) if (expiresAt <= now) this.delete(key);
    return before - this.entries.size;
  }

  private obstacleTo({ key, owner }: IdempotencyClaim): Entry | undefined {
    const entry = this.entries.get(key);
    if (!entry || entry.expiresAt <= Date.now()) return undefined;
    return entry.owner !== owner || entry.reply !== undefined ? entry : undefined;
  }

  private put({ key, owner, fingerprint }: IdempotencyClaim, ttl: number, reply?: string): void {
    const entry = { owner, fingerprint, reply, expiresAt: Date.now() + ttl };
    this.size += sizeOf(entry) - sizeOf(this.entries.get(key));
    this.entries.set(key, entry);
  }

  private delete(key: string): void {
    this.size -= sizeOf(this.entries.get(key));
    this.entries.delete(key);
  }
}
