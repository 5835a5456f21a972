import type { CanActivate, Type } from '@nestjs/common';
import { Requires } from '../../core/src/index.js';
import type { RetryOptions } from './queue-options.js';

/** What `@Queued` takes. */
export interface QueuedOptions extends RetryOptions {
  /** Guards for the status route, in place of the command's `@UseGuards`, for when one of those reads the body. */
  statusGuards?: readonly (CanActivate | Type<CanActivate>)[];
}

export const QUEUE_FEATURE = 'queue';
const QUEUED = 'command-api:queued';

/** Answers a valid request with 202 and a `Location`, and leaves the command to a worker. */
export function Queued(options: QueuedOptions = {}): ClassDecorator {
  return (target) => {
    Reflect.defineMetadata(QUEUED, options, target);
    Requires(
      QUEUE_FEATURE,
      "@Queued needs QueueModule. Add QueueModule.forRoot() to the app's imports.",
    )(target as never);
  };
}

export const queuedOptionsOf = (type: object): QueuedOptions | undefined => Reflect.getMetadata(QUEUED, type);
