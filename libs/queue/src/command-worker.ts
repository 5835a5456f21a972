import { setTimeout as sleep } from 'node:timers/promises';
import { Logger, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import type { ConnectionOptions, Queue, Worker } from 'bullmq';
import { outageLog, within } from '../../support/src/index.js';
import type { Connections } from './connections.js';
import type { CommandJob } from './job-format.js';
import { runJob } from './job-runner.js';
import type { JobStore } from './job-store.js';
import type { QueueSettings, WorkerSettings } from './queue-options.js';
import type { QueuedOperation } from './queued-operation.js';

/** A job that has outlived this many workers may well be what kills them. */
const MAX_DEATHS = 5;
/** How long a shutdown waits for Redis, once no handler runs. */
const LAST_WRITES = 2000;

/** Works on the queue from the app's start to its shutdown, unless the options say not to. */
export class CommandWorker implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly running = new Set<Promise<unknown>>();
  private readonly logOutage = outageLog('Queue', 'The worker');
  private worker?: Worker;
  private isStopping = false;

  constructor(
    private readonly bullmq: typeof import('bullmq'),
    private readonly jobs: JobStore,
    private readonly queued: readonly QueuedOperation[],
    private readonly settings: QueueSettings,
    private readonly connections: Connections,
  ) {}

  async onApplicationBootstrap(): Promise<void> {
    const { worker } = this.settings;
    if (!worker || this.queued.length === 0) return;
    const queue = await this.jobs.open();
    // Not awaited: the app starts while Redis is down.
    queue.waitUntilReady().then(
      () => this.isStopping || this.start(queue, worker),
      (error) => this.isStopping || this.logOutage(error),
    );
  }

  /** The first step of a shutdown, while the handlers' own dependencies are still open. */
  async onModuleDestroy(): Promise<void> {
    this.isStopping = true;
    if (!this.worker) return;
    const drained = Promise.race([this.worker.pause().catch(this.logOutage), this.handlersEnded()]);
    await within(this.settings.worker!.shutdownTimeout, drained).catch(() =>
      new Logger('Queue').warn(`Shutting down with ${this.running.size} unfinished jobs, which will run again.`),
    );
    await this.worker.close(true);
  }

  private start(queue: Queue, { concurrency, lease }: WorkerSettings): void {
    const { Worker, UnrecoverableError } = this.bullmq;
    const operations = new Map(this.queued.map((it) => [it.accepting.operation.operationId, it]));
    const run = (job: CommandJob): ReturnType<typeof runJob> => {
      const attempt = runJob(job, operations, UnrecoverableError).finally(() => this.running.delete(attempt));
      this.running.add(attempt);
      return attempt;
    };
    this.worker = new Worker(queue.name, run, {
      connection: this.connections.forWorker() as ConnectionOptions,
      prefix: queue.opts.prefix,
      telemetry: queue.opts.telemetry,
      concurrency,
      lockDuration: lease,
      stalledInterval: Math.ceil(lease / 2),
      maxStalledCount: MAX_DEATHS,
      runRetryDelay: 1000,
    });
    this.worker.on('error', this.logOutage);
  }

  private async handlersEnded(): Promise<void> {
    do {
      await Promise.allSettled(this.running);
      await sleep(LAST_WRITES, undefined, { ref: false });
    } while (this.running.size > 0);
  }
}
