import { createHash, randomUUID } from 'node:crypto';
import type { OnApplicationBootstrap, OnApplicationShutdown } from '@nestjs/common';
import type { Queue } from 'bullmq';
import { ProblemException } from '../../core/src/index.js';
import { outageLog, UNAVAILABLE, within } from '../../support/src/index.js';
import { TIMEOUT } from './connections.js';
import type { CommandJob, JobData } from './job-format.js';
import type { RetrySettings } from './queue-options.js';

const JOB_ID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

/** Version 8, which RFC 9562 leaves to the application. */
const uuidFrom = (text: string): string =>
  createHash('sha256')
    .update(text)
    .digest('hex')
    .replace(/^(.{8})(.{4})(.{3})(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5');

/** The queue as requests use it: Redis answers in time, or the answer is 503. */
export class JobStore implements OnApplicationBootstrap, OnApplicationShutdown {
  private readonly logOutage = outageLog('Queue', 'The queue');
  private queue?: Promise<Queue>;

  constructor(private readonly create: () => Promise<Queue>) {}

  /** A queue connects as it is made. Made any earlier, it would keep alive a process whose boot has failed. */
  async onApplicationBootstrap(): Promise<void> {
    await this.open();
  }

  async onApplicationShutdown(): Promise<void> {
    await (await this.queue)?.close();
  }

  open(): Promise<Queue> {
    return (this.queue ??= this.create().then((queue) => queue.on('error', this.logOutage)));
  }

  /** Gives the job's id once Redis has the job. Of those with one `identity`, it keeps the first. */
  async add(
    name: string,
    data: JobData,
    { attempts, backoff, statusTtl }: RetrySettings,
    identity?: string,
  ): Promise<string> {
    const jobId = identity === undefined ? randomUUID() : uuidFrom(identity);
    const age = Math.ceil(statusTtl / 1000);
    await this.ask((queue) =>
      queue.add(name, data, {
        jobId,
        attempts,
        // Jobs that failed together must not come back together.
        backoff: { type: 'exponential', delay: backoff, jitter: 0.25 },
        removeOnComplete: { age },
        removeOnFail: { age },
      }),
    );
    return jobId;
  }

  async find(id: string): Promise<CommandJob | undefined> {
    // Other text could name one of BullMQ's own keys.
    return JOB_ID.test(id) ? this.ask((queue) => queue.getJob(id)) : undefined;
  }

  private async ask<T>(question: (queue: Queue) => Promise<T>): Promise<T> {
    try {
      const queue = await this.open();
      // Before its first connection BullMQ holds a job back, and would add it long after the 503.
      await within(TIMEOUT / 4, queue.waitUntilReady());
      return await within(TIMEOUT, question(queue));
    } catch (error) {
      this.logOutage(error);
      const detail = 'The queue cannot be reached. Try again.';
      throw new ProblemException({ ...UNAVAILABLE, detail, headers: { 'retry-after': '1' } });
    }
  }
}
