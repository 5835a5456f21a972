import type { OnApplicationShutdown, OnModuleInit } from '@nestjs/common';
import {
  type HttpRequest,
  type Operation,
  type OperationAdditions,
  OperationExtension,
  type ServedOperation,
  type ServedOperations,
} from '../../core/src/index.js';
import {
  callerIdOf,
  type Duration,
  outageLog,
  refuseUnknownOptions,
  toPositiveMilliseconds,
  UNAVAILABLE,
} from '../../support/src/index.js';
import { isKeyHeader, KEY_HEADER, MAX_KEY_LENGTH } from './idempotency-key.js';
import type { IdempotencyStore } from './idempotency-store.js';
import { IdempotentRoute, type RouteRules } from './idempotent-route.js';
import { IDEMPOTENCY_FEATURE, idempotentOptionsOf } from './idempotent.decorator.js';
import { InMemoryIdempotencyStore } from './in-memory-idempotency.store.js';
import { KeyKeeper } from './key-keeper.js';
import { KEY_INVALID, KEY_MISSING, KEY_REUSED, REPLY_NOT_KEPT, STILL_RUNNING } from './problems.js';
import { REPLAYED_HEADER } from './stored-reply.js';

/** What `IdempotencyModule.forRoot` takes. */
export interface IdempotencyOptions {
  /** Default: in memory, which serves one instance only. */
  store?: IdempotencyStore;
  /** How long a reply is replayed. Default: 24 hours. */
  ttl?: Duration;
  /** How long a crashed instance's claim blocks its key. A running command renews it. Default: 30 seconds. */
  lease?: Duration;
  /** Bytes in a reply that is kept. The repeat of a larger one is 410. Default: 1 MiB. */
  maxReplySize?: number;
  /** Any JSON value that tells callers apart. Default: the issuer and the id of `request.user`. */
  callerOf?: (request: HttpRequest) => unknown;
}

const PURGE_INTERVAL = 60_000;

export class IdempotencyExtension extends OperationExtension implements OnModuleInit, OnApplicationShutdown {
  override readonly provides = [IDEMPOTENCY_FEATURE];
  private readonly store: IdempotencyStore;
  private readonly keys: KeyKeeper;
  private readonly ttl: number;
  private purging?: NodeJS.Timeout;

  constructor(
    private readonly options: IdempotencyOptions,
    private readonly served: ServedOperations,
  ) {
    super();
    refuseUnknownOptions('IdempotencyModule', options, ['store', 'ttl', 'lease', 'maxReplySize', 'callerOf']);
    const { store = new InMemoryIdempotencyStore(), ttl = '24h', lease = '30s', maxReplySize = 0 } = options;
    if (!(maxReplySize >= 0)) throw new TypeError('IdempotencyModule: maxReplySize must be a number of bytes.');
    this.store = store;
    this.ttl = toPositiveMilliseconds(ttl, 'IdempotencyModule: ttl');
    this.keys = new KeyKeeper(store, toPositiveMilliseconds(lease, 'IdempotencyModule: lease'));
  }

  override extend(operation: Operation): OperationAdditions | undefined {
    const own = idempotentOptionsOf(operation.message);
    if (!own) return undefined;
    if (['GET', 'HEAD', 'OPTIONS'].includes(operation.method)) {
      throw new Error(`a ${operation.method} is safe to repeat already. Remove @Idempotent.`);
    }
    refuseUnknownOptions('@Idempotent', own, ['required', 'ttl']);
    const { maxReplySize = 1024 * 1024 } = this.options;
    const required = own.required ?? false;
    const ttl = own.ttl === undefined ? this.ttl : toPositiveMilliseconds(own.ttl, '@Idempotent: ttl');
    const route = new IdempotentRoute(operation, this.keys, {
      required,
      ttl,
      maxReplySize,
      callerIdOf: this.callerIdsFor(operation),
    });
    const isBound = operation.inputs.some(({ source, field }) => source === 'header' && isKeyHeader(field.name));
    return {
      aroundReply: ({ request }, rest) => route.reply(request, rest),
      aroundDispatch: (request, dispatch) => route.watch(request, dispatch),
      parameters: isBound ? [] : [keyParameter(required)],
      problems: [
        ...(required ? [KEY_MISSING] : []),
        KEY_INVALID,
        STILL_RUNNING,
        REPLY_NOT_KEPT,
        KEY_REUSED,
        UNAVAILABLE,
      ],
    };
  }

  private callerIdsFor(operation: Operation): RouteRules['callerIdOf'] {
    // What other extensions add is known only after the boot.
    let route: ServedOperation | undefined;
    return (request) => {
      route ??= this.served.all.find((it) => it.operation === operation);
      return callerIdOf(request, this.options.callerOf, route?.additions.identity?.claimsOf(request));
    };
  }

  async onModuleInit(): Promise<void> {
    await this.store.open?.();
    const logOutage = outageLog('Idempotency', 'Purging expired keys');
    this.purging = setInterval(() => this.store.purge().catch(logOutage), PURGE_INTERVAL).unref();
  }

  async onApplicationShutdown(): Promise<void> {
    clearInterval(this.purging);
    await this.keys.close();
  }

  override async purge(): Promise<{ store: string; count: number } | undefined> {
    if (this.store instanceof InMemoryIdempotencyStore) return undefined;
    return { store: 'Idempotency keys', count: await this.store.purge() };
  }
}

const keyParameter = (required: boolean) =>
  ({
    name: KEY_HEADER,
    in: 'header',
    required,
    description: `A new UUID for each new request, and the same one for its retries. A repeat gets the first reply, with ${REPLAYED_HEADER}: true.`,
    schema: { type: 'string', minLength: 1, maxLength: MAX_KEY_LENGTH },
  }) as const;
