import { Requires } from '../../core/src/index.js';
import type { Duration } from '../../support/src/index.js';

/** What `@Idempotent` takes. */
export interface IdempotentOptions {
  /** Whether a request without a key is refused with 400. Default `false`: it runs, unprotected. */
  required?: boolean;
  /** How long a reply is replayed. Defaults to the module's `ttl`. */
  ttl?: Duration;
}

export const IDEMPOTENCY_FEATURE = 'idempotency';
const IDEMPOTENT = 'command-api:idempotent';

/** Runs the command once for each `Idempotency-Key` of a caller, and replays the reply to a repeat. */
export function Idempotent(options: IdempotentOptions = {}): ClassDecorator {
  return (target) => {
    Reflect.defineMetadata(IDEMPOTENT, options, target);
    const cure = "@Idempotent needs IdempotencyModule. Add IdempotencyModule.forRoot() to the app's imports.";
    Requires(IDEMPOTENCY_FEATURE, cure)(target as never);
  };
}

export const idempotentOptionsOf = (type: object): IdempotentOptions | undefined =>
  Reflect.getMetadata(IDEMPOTENT, type);
