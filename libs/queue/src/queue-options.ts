import type { HttpRequest } from '../../core/src/index.js';
import {
  type Duration,
  refuseUnknownOptions,
  toMilliseconds,
  toPositiveMilliseconds,
} from '../../support/src/index.js';

/** What the module sets for all commands, and `@Queued` for one. */
export interface RetryOptions {
  /** Runs in all, the first included. A 4xx problem ends them. Default 3. */
  attempts?: number;
  /** The pause before the second attempt. It doubles for each further one. Default: 1 second. */
  backoff?: Duration;
  /** How long the status of a finished job is kept, at least. Default: 24 hours. */
  statusTtl?: Duration;
}

/** How this process works on jobs. */
export interface QueueWorkerOptions {
  /** Jobs at one time. Default 10. */
  concurrency?: number;
  /** How long a dead worker's job stays locked. A running job renews it. Default: 30 seconds. */
  lease?: Duration;
  /** How long a shutdown waits for running jobs. Another worker then runs them again. Default: 30 seconds. */
  shutdownTimeout?: Duration;
}

/** What `QueueModule.forRoot` takes. */
export interface QueueOptions extends RetryOptions {
  /** BullMQ's connection, such as `{ url: 'redis://localhost:6379' }`. Defaults to that of `BullModule.forRoot`. */
  connection?: object;
  /** Begins every key in Redis, before a colon. Defaults to the `prefix` of `BullModule.forRoot`, or `bull`. */
  keyPrefix?: string;
  /** With `false`, this process only accepts commands. Default `true`. */
  worker?: boolean | QueueWorkerOptions;
  /** Any JSON value that tells callers apart. Default: the issuer and the id of `request.user`. */
  callerOf?: (request: HttpRequest) => unknown;
}

/** Durations are in milliseconds here. */
export type RetrySettings = Readonly<Record<keyof RetryOptions, number>>;
export type WorkerSettings = Readonly<Record<keyof QueueWorkerOptions, number>>;

export interface QueueSettings extends Pick<QueueOptions, 'connection' | 'keyPrefix' | 'callerOf'> {
  readonly retries: RetrySettings;
  readonly worker?: WorkerSettings;
}

export const RETRY_OPTIONS = ['attempts', 'backoff', 'statusTtl'] as const;

export function queueSettingsOf(options: QueueOptions): QueueSettings {
  refuseUnknownOptions('QueueModule', options, [...RETRY_OPTIONS, 'connection', 'keyPrefix', 'worker', 'callerOf']);
  const { connection, keyPrefix, callerOf, worker = true } = options;
  const retries = retrySettingsOf('QueueModule', options, { attempts: 3, backoff: 1000, statusTtl: 24 * 3600_000 });
  return {
    connection,
    keyPrefix,
    callerOf,
    retries,
    worker: worker ? workerSettingsOf(worker === true ? {} : worker) : undefined,
  };
}

export function retrySettingsOf(
  owner: string,
  { attempts, backoff, statusTtl }: RetryOptions,
  defaults: RetrySettings,
): RetrySettings {
  return {
    attempts: toCount(attempts ?? defaults.attempts, `${owner}: attempts`),
    backoff: backoff === undefined ? defaults.backoff : toMilliseconds(backoff, `${owner}: backoff`),
    statusTtl: statusTtl === undefined ? defaults.statusTtl : toPositiveMilliseconds(statusTtl, `${owner}: statusTtl`),
  };
}

function workerSettingsOf(options: QueueWorkerOptions): WorkerSettings {
  refuseUnknownOptions('QueueModule: worker', options, ['concurrency', 'lease', 'shutdownTimeout']);
  const { concurrency = 10, lease = '30s', shutdownTimeout = '30s' } = options;
  return {
    concurrency: toCount(concurrency, 'QueueModule: worker.concurrency'),
    lease: toPositiveMilliseconds(lease, 'QueueModule: worker.lease'),
    shutdownTimeout: toMilliseconds(shutdownTimeout, 'QueueModule: worker.shutdownTimeout'),
  };
}

function toCount(value: number, option: string): number {
  if (Number.isInteger(value) && value > 0) return value;
  throw new TypeError(`${option} must be a positive integer.`);
}
