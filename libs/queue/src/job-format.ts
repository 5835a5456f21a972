// What a job holds in Redis. A change to it needs a new version, which older workers leave for newer ones.
import type { Job } from 'bullmq';
import type { Encoded } from './command-codec.js';

export const JOB_FORMAT = 1;

export interface JobData {
  readonly v: number;
  /** A hash of the caller who sent it. */
  readonly owner: string;
  readonly command: Encoded;
  /** The headers that carry a trace. */
  readonly trace: Record<string, string>;
}

/** Its name is the operation's id. It returns the filtered result, and fails with the JSON of a problem. */
export type CommandJob = Job<JobData, { result?: unknown }>;

export const JOB_STATES = ['queued', 'running', 'succeeded', 'failed'] as const;

/** From the job's own fields, which are read at one moment. Asking BullMQ for its state is a second read. */
export function stateOf({
  finishedOn,
  returnvalue,
  attemptsStarted,
  attemptsMade,
  stalledCounter,
}: CommandJob): (typeof JOB_STATES)[number] {
  if (finishedOn) return returnvalue ? 'succeeded' : 'failed';
  return attemptsStarted > attemptsMade + stalledCounter ? 'running' : 'queued';
}

/** Nothing, where BullMQ itself failed the job. */
export function problemIn({ failedReason }: CommandJob): object | undefined {
  return /^[{[]/.test(failedReason ?? '') ? JSON.parse(failedReason) : undefined;
}
