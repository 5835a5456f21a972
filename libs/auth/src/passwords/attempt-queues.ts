import { within } from '../../../support/src/index.js';
import { AuthUnavailableError } from '../auth-unavailable.error.js';

/** Above the store's deadline, so that the queue hears of an outage before it moves on. */
const LONGEST_TURN = 4000;

/** Runs the login attempts of each queue one after another. Behind a proxy, a queue may hold many people's. */
export class AttemptQueues {
  /** Settles when the last attempt of the queue has had its turn, with the outage that it met. */
  private readonly ends = new Map<string, Promise<AuthUnavailableError | undefined>>();

  run<T>(queue: string, attempt: () => Promise<T>): Promise<T> {
    const turn = this.ends.get(queue) ?? Promise.resolve(undefined);
    // Those who waited through an outage do not each wait for a timeout of their own.
    const outcome = turn.then((outage) => (outage ? Promise.reject(outage) : attempt()));
    // An attempt that hangs, as on a lost database connection, gives way.
    const end: Promise<AuthUnavailableError | undefined> = turn
      .then(() => within(LONGEST_TURN, outcome))
      .then(
        () => undefined,
        (error) => (error instanceof AuthUnavailableError ? error : undefined),
      )
      .finally(() => this.ends.get(queue) === end && this.ends.delete(queue));
    this.ends.set(queue, end);
    return outcome;
  }
}
