export { type CurrentJob, currentJob } from './current-job.js';
export type { QueueOptions, QueueWorkerOptions, RetryOptions } from './queue-options.js';
export { type QueueAsyncOptions, QueueModule } from './queue.module.js';
export { Queued, type QueuedOptions } from './queued.decorator.js';
