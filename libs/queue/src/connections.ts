import type { OnApplicationShutdown } from '@nestjs/common';

export const TIMEOUT = 2000;

const shortPause = (attempt: number): number => Math.min(attempt * 50, 250);

/** The user's connection, tuned for each of its two uses. A client that the user built is used as it is. */
export class Connections implements OnApplicationShutdown {
  private isClosed = false;

  constructor(private readonly given: { retryStrategy?: (attempt: number) => unknown }) {}

  /** Requests must not wait for Redis: a command fails with its connection, and is never sent again. */
  forRequests(): object {
    return this.tuned(
      { connectTimeout: TIMEOUT },
      { socketTimeout: TIMEOUT, maxRetriesPerRequest: 0, autoResendUnfulfilledCommands: false },
    );
  }

  /** The worker waits out any outage. */
  forWorker(): object {
    return this.tuned({ keepAlive: 10_000 }, { maxRetriesPerRequest: null });
  }

  onApplicationShutdown(): void {
    this.isClosed = true;
  }

  private tuned(defaults: object, demands: object): object {
    const { given } = this;
    if ('connect' in given) return given;
    // A client that BullMQ closes during an outage goes on reconnecting, and would keep the process alive.
    const retryStrategy = (attempt: number) => (this.isClosed ? null : (given.retryStrategy ?? shortPause)(attempt));
    return { ...defaults, ...given, ...demands, retryStrategy };
  }
}
