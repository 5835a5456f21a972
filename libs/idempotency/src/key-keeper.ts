import { setTimeout as sleep } from 'node:timers/promises';
import { Logger } from '@nestjs/common';
import { outageLog, UNAVAILABLE, within } from '../../support/src/index.js';
import type { IdempotencyClaim, IdempotencyRecord, IdempotencyStore } from './idempotency-store.js';
import { tryAgain } from './problems.js';

const TIMEOUT = 3000;
const RETRY_PAUSE = 250;

/** Talks to the store for running commands: takes their keys, keeps them while they run, and outlasts an outage. */
export class KeyKeeper {
  /** For each claim, what stops its renewal. */
  private readonly held = new Map<IdempotencyClaim, () => Promise<void>>();
  private readonly logOutage = outageLog('Idempotency', 'The idempotency store');
  private isClosed = false;

  constructor(
    private readonly store: IdempotencyStore,
    private readonly lease: number,
  ) {}

  /** Gives nothing if the key is now ours, and then renews it until `complete` or `release`. */
  async take(claim: IdempotencyClaim): Promise<IdempotencyRecord | undefined> {
    const taking = this.store.claim(claim, this.lease);
    try {
      const record = await within(TIMEOUT, taking);
      if (!record) this.renew(claim);
      return record;
    } catch (error) {
      this.logOutage(error);
      // The claim may have arrived all the same, and would turn the retry away.
      const release = (): Promise<void> => this.release(claim);
      void taking.then(release, release);
      throw tryAgain(UNAVAILABLE, 'Idempotency keys cannot be checked now, so nothing was done. Try again.');
    }
  }

  /** Gives nothing once the reply is stored, or the record of another run that took the key while ours had lapsed. */
  async complete(claim: IdempotencyClaim, reply: string, ttl: number): Promise<IdempotencyRecord | undefined> {
    await this.held.get(claim)?.();
    try {
      const other = await within(TIMEOUT, this.write(claim, reply, ttl));
      this.held.delete(claim);
      return other;
    } catch (error) {
      this.logOutage(error);
      void this.keepWriting(claim, reply, ttl).finally(() => this.held.delete(claim));
      // A success that is not stored must not be shown: a duplicate could still run.
      throw tryAgain(UNAVAILABLE, 'The command has run, but its reply is not stored yet. Try again with the same key.');
    }
  }

  /** Never rejects: a claim that stays behind runs out. */
  async release(claim: IdempotencyClaim): Promise<void> {
    await this.held.get(claim)?.();
    await within(TIMEOUT, this.store.release(claim)).catch(this.logOutage);
    this.held.delete(claim);
  }

  /** Commands go on after their clients have left. They get one lease to finish. */
  async close(): Promise<void> {
    const deadline = performance.now() + this.lease;
    while (this.held.size > 0 && performance.now() < deadline) await sleep(20);
    this.isClosed = true;
    await Promise.all([...this.held.values()].map((stop) => stop()));
    await this.store.close?.();
  }

  private renew(claim: IdempotencyClaim): void {
    let renewal: Promise<unknown> | undefined;
    const timer = setInterval(() => {
      renewal ??= within(TIMEOUT, this.store.claim(claim, this.lease))
        .catch(this.logOutage)
        .finally(() => (renewal = undefined));
    }, this.lease / 3).unref();
    this.held.set(claim, async () => {
      clearInterval(timer);
      // A renewal that arrived after the release would take the key again.
      await renewal;
    });
  }

  private async write(claim: IdempotencyClaim, reply: string, ttl: number): Promise<IdempotencyRecord | undefined> {
    while (!(await this.store.complete(claim, reply, ttl))) {
      const other = await this.store.claim(claim, this.lease);
      // An earlier try of ours may have arrived, and only its answer was lost.
      if (other?.reply === reply) return undefined;
      if (!other) continue;
      new Logger('Idempotency').warn('A claim ran out while its command was running, so the command has run twice.');
      return other;
    }
    return undefined;
  }

  private async keepWriting(claim: IdempotencyClaim, reply: string, ttl: number): Promise<void> {
    const deadline = performance.now() + ttl;
    while (!this.isClosed && performance.now() < deadline) {
      try {
        return void (await within(TIMEOUT, this.write(claim, reply, ttl)));
      } catch (error) {
        this.logOutage(error);
        await sleep(RETRY_PAUSE, undefined, { ref: false });
      }
    }
  }
}
