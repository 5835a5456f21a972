import { createHash } from 'node:crypto';
import { isIPv6 } from 'node:net';
import { type Duration, toMilliseconds } from '../../../support/src/index.js';
import { SessionRefusedError } from '../sessions/session-refused.error.js';
import type { SessionStore } from '../stores/session-store.js';
import { AttemptQueues } from './attempt-queues.js';

/** How many logins may fail within the window before the next gets 429. `Infinity` lifts a limit. */
export interface ThrottleOptions {
  /** Default: 5 minutes. */
  window?: Duration;
  /** For one user name from one address. Default: 5. */
  perUserAndAddress?: number;
  /** For all user names from one address. Default: 50. */
  perAddress?: number;
  /** For one user name from all addresses. Default: 50. */
  perUser?: number;
}

export class ThrottledError extends Error {
  constructor(readonly retryAfterSeconds: number) {
    super('Too many logins have failed. Try again later.');
  }
}

/** Attempts from one address run in this many queues, as many as Node has threads to hash with. */
const QUEUES = 4;

/**
 * An attempt is counted before the password is checked, so that guesses sent all at once gain nothing, and is taken
 * back if it succeeds. Attempts wait in queues, so that right passwords sent all at once do not fill the counters.
 */
export class LoginThrottle {
  private readonly window: number;
  private readonly limits: [pair: number, address: number, user: number];
  private readonly queues = new AttemptQueues();

  constructor(
    private readonly store: SessionStore,
    { window = '5m', perUserAndAddress = 5, perAddress = 50, perUser = 50 }: ThrottleOptions,
  ) {
    this.window = toMilliseconds(window, 'sessions.throttle.window');
    this.limits = [perUserAndAddress, perAddress, perUser];
    if (this.window === 0 || !this.limits.every((limit) => limit >= 1)) {
      throw new Error('sessions.throttle: the window must be above 0, and each limit at least 1.');
    }
  }

  /** Runs the attempt, which fails with a `SessionRefusedError`, or throws a `ThrottledError` in its place. */
  guard<T>(username: string, address: string | undefined, attempt: () => Promise<T>): Promise<T> {
    const [name, network] = [digest(fold(username)), digest(networkOf(address ?? ''))];
    const keys = [`pair:${name}:${network}`, `address:${network}`, `user:${name}`];
    const spellingKey = `spelling:${digest(username)}:${network}`;
    return this.queues.run(network + (name.charCodeAt(0) % QUEUES), () => this.count(keys, spellingKey, attempt));
  }

  private async count<T>(keys: string[], spellingKey: string, attempt: () => Promise<T>): Promise<T> {
    const add = (key: string, amount: number) => this.store.addAttempts(key, amount, Date.now() + this.window);
    // A blocked address stops here, before it can add a row for each name that it makes up.
    const order = [1, 0, 2].filter((index) => this.limits[index] < Infinity);
    const counted: [key: string, toTakeBack: number][] = [];
    const takeBack = () => Promise.all(counted.map(([key]) => add(key, -1)));
    for (const index of order) {
      const { count, expiresAt } = await add(keys[index], 1);
      if (count > this.limits[index]) {
        // A refused attempt tried no password, so it must not help to lock anyone else out.
        await takeBack();
        throw new ThrottledError(Math.max(1, Math.ceil((expiresAt - Date.now()) / 1000)));
      }
      counted.push([keys[index], index === 0 ? count : 1]);
    }
    // Success clears only the failures under this very spelling, from this address: a login
    // to one's own account must not buy guesses at others, not even at one that looks alike.
    const pair = counted.find(([key]) => key === keys[0]);
    if (pair) {
      const { count } = await add(spellingKey, 1);
      pair[1] = Math.min(pair[1], count);
      counted.push([spellingKey, count]);
    }
    const result = await attempt().catch(async (error) => {
      // An outage of the user table says nothing about the password, and must lock no one out.
      if (!(error instanceof SessionRefusedError)) await takeBack();
      throw error;
    });
    await Promise.all(counted.map(([key, amount]) => add(key, -amount)));
    return result;
  }
}

/** Databases often find one account under many spellings, which must share one counter. */
function fold(username: string): string {
  return username
    .normalize('NFKD')
    .replace(/[\p{M}\p{C}\s]/gu, '')
    .toUpperCase()
    .toLowerCase();
}

/** One IPv6 subscriber has a whole /64. */
function networkOf(address: string): string {
  const plain = address.replace(/^::ffff:(?=\d+\.)|%.*/gi, '');
  if (!isIPv6(plain)) return plain;
  const [head, tail = []] = plain.split('::').map((part) => part.split(':').filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
  return groups
    .slice(0, 4)
    .map((group) => parseInt(group, 16))
    .join(':');
}

/** People type their password into the name field, so the store gets no names. */
function digest(text: string): string {
  return createHash('sha256').update(text).digest('base64url').slice(0, 22);
}
