// @nestjs/throttler does the limiting. It is known here by its names only, so that it need not be installed.
import { type Class, lineageOf } from '../declare/class.js';
import { type OperationAdditions, OperationExtension } from '../extensions.js';
import type { Operation } from '../model/operation.js';
import { setHeaders } from '../platform/http-messages.js';
import { KEYS } from './metadata-keys.js';
import type { NestInternals } from './nest-internals.js';

const TOO_MANY_REQUESTS = { status: 429, title: 'Too Many Requests' };

const isThrottler = (guard: unknown): boolean =>
  typeof guard === 'function' && lineageOf(guard as Class).some(({ name }) => name === 'ThrottlerGuard');

/** Puts the 429 in the document of each operation that a `ThrottlerGuard` watches. */
export class RateLimits extends OperationExtension {
  private readonly isGlobal: boolean;

  constructor(nest: NestInternals) {
    super();
    this.isGlobal = nest.members('providers').some(({ type }) => isThrottler(type));
  }

  override extend({ message }: Operation): OperationAdditions | undefined {
    const guards: unknown[] = Reflect.getMetadata(KEYS.guards, message) ?? [];
    const isWatched = this.isGlobal || guards.some(isThrottler);
    const hasOwnLimit = Reflect.getMetadataKeys(message).some((key) => String(key).startsWith('THROTTLER:LIMIT'));
    const isLimited = hasOwnLimit || (isWatched && !Reflect.getMetadata('THROTTLER:SKIPdefault', message));
    return isLimited ? { problems: [TOO_MANY_REQUESTS] } : undefined;
  }
}

/** A throttler named "short" sets only `Retry-After-short`, which no client reads. */
export function ensureRetryAfter(response: unknown): void {
  const headers = (response as { getHeaders(): Record<string, unknown> }).getHeaders();
  const name = Object.keys(headers).find((it) => it.startsWith('retry-after-'));
  if (name && !headers['retry-after']) setHeaders(response, { 'retry-after': String(headers[name]) });
}
