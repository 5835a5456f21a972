import type { HttpRequest } from '../../core/src/index.js';
import { outageLog, within } from '../../support/src/index.js';
import { type CurrentJob, jobScope } from './current-job.js';
import { type CommandJob, JOB_FORMAT } from './job-format.js';
import type { QueuedOperation } from './queued-operation.js';

const logOutage = outageLog('Queue', 'Reporting progress');

/** Runs one attempt. It rejects with the JSON of a problem, in a `FinalError` if another attempt must not follow. */
export async function runJob(
  job: CommandJob,
  operations: ReadonlyMap<string, QueuedOperation>,
  FinalError: new (message: string) => Error,
): Promise<CommandJob['returnvalue']> {
  const queued = operations.get(job.name);
  if (!queued || job.data.v !== JOB_FORMAT) {
    // In a rolling deployment, the next attempt may reach a newer worker.
    throw new Error(
      `This worker cannot run "${job.name}" in format ${job.data.v}. Give it the same modules as the API.`,
    );
  }
  const { accepting, codec } = queued;
  const request: HttpRequest = {
    method: accepting.operation.method,
    url: accepting.operation.path,
    headers: job.data.trace,
    params: {},
  };
  let hasSucceeded = false;
  try {
    const command = codec.decode(job.data.command) as object;
    const result = await jobScope.run(viewOf(job), () => accepting.dispatch(command, request));
    hasSucceeded = true;
    return { result: queued.filter(result) };
  } catch (error) {
    const { status, body } = accepting.problemOf(error, request);
    // The same command would be refused again, and one that has had its effect must not have it twice.
    throw status < 500 || hasSucceeded ? new FinalError(String(body)) : new Error(String(body));
  }
}

const viewOf = (job: CommandJob): CurrentJob => ({
  id: job.id!,
  attempt: job.attemptsStarted,
  async reportProgress(percent) {
    if (!(percent >= 0 && percent <= 100)) throw new RangeError(`Progress is a number from 0 to 100, not ${percent}.`);
    await within(1000, job.updateProgress(percent)).catch(logOutage);
  },
});
