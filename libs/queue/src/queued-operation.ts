import { types } from 'node:util';
import { StreamableFile } from '@nestjs/common';
import {
  CommandController,
  type DispatchContext,
  type HttpRequest,
  type OperationDeclaration,
  ProblemException,
  Reply,
  type ServedOperation,
  type ServedOperations,
} from '../../core/src/index.js';
import { callerIdOf, retryIdentities, UNAVAILABLE } from '../../support/src/index.js';
import { loadOpenTelemetry } from '../../support/src/open-telemetry.js';
import { CommandCodec } from './command-codec.js';
import { type CommandJob, JOB_FORMAT, problemIn, stateOf } from './job-format.js';
import type { JobStore } from './job-store.js';
import type { QueueSettings, RetrySettings } from './queue-options.js';
import type { QueuedOptions } from './queued.decorator.js';
import { AcceptedJob, type JobStatusFields, statusClassOf, statusQueryOf } from './status-classes.js';

export interface QueueParts {
  readonly jobs: JobStore;
  readonly served: ServedOperations;
  readonly settings: QueueSettings;
}

const isStream = (result: unknown): boolean =>
  result instanceof StreamableFile || types.isUint8Array(result) || Symbol.asyncIterator in Object(result);

const controllerFor = (handle: CommandController['handle']) =>
  class QueueController extends CommandController {
    override handle(command: object, context: DispatchContext): unknown {
      return handle(command, context);
    }
  };

/** One queued command: the route that accepts it, and the route that tells its sender how it is going. */
export class QueuedOperation {
  readonly declarations: readonly [accepting: OperationDeclaration, status: OperationDeclaration];
  /** What the status route adds to the command's path, before the id. */
  private readonly segment: string;
  private readonly idName: string;
  private readonly openTelemetry = loadOpenTelemetry();
  private builtCodec?: CommandCodec;

  constructor(
    private readonly original: OperationDeclaration,
    own: QueuedOptions,
    private readonly retries: RetrySettings,
    private readonly parts: QueueParts,
  ) {
    // One path can have a queued command for each method.
    this.segment = original.method === 'POST' ? 'jobs' : `${original.method.toLowerCase()}-jobs`;
    this.idName = original.path.includes('{jobId}') ? 'queuedJobId' : 'jobId';
    this.declarations = [this.acceptingDeclaration(), this.statusDeclaration(own)];
  }

  get accepting(): ServedOperation {
    return this.servedAs(this.declarations[0]);
  }

  get codec(): CommandCodec {
    return (this.builtCodec ??= new CommandCodec(this.accepting.operation));
  }

  /** The result as the command's route would have sent it. */
  filter(given: unknown): unknown {
    const result: unknown = given instanceof Reply ? given.result : given;
    if (isStream(result))
      throw new TypeError(`${this.original.message.name} is queued, so its result cannot be a stream or a file.`);
    const status = this.servedAs(this.declarations[1]).present({ result });
    const json = JSON.stringify(status, (_key, value) => (typeof value === 'bigint' ? String(value) : value));
    return (JSON.parse(json) as JobStatusFields).result;
  }

  private async accept(command: object, { request, operation }: DispatchContext): Promise<Reply<AcceptedJob>> {
    const trace: Record<string, string> = {};
    const api = await this.openTelemetry;
    api?.propagation.inject(api.context.active(), trace);
    const data = { v: JOB_FORMAT, owner: await this.ownerOf(request), command: this.codec.encode(command), trace };
    // An instance can die after it has added the job and before it has stored the 202. The retry must add no other.
    const id = await this.parts.jobs.add(operation.operationId, data, this.retries, retryIdentities.get(request));
    // From the request, so that it has the app's prefix and version.
    const path = ((request as { originalUrl?: string }).originalUrl ?? request.url).replace(/\/?([?#].*)?$/, '');
    return new Reply({ id, state: 'queued' }, { location: `${path}/${this.segment}/${id}` });
  }

  private async show({ request }: DispatchContext): Promise<Reply<never>> {
    const job = await this.parts.jobs.find(request.params[this.idName]);
    // Someone else's job looks like none at all.
    if (job?.name !== this.accepting.operation.operationId || job.data.owner !== (await this.ownerOf(request))) {
      throw new ProblemException({ status: 404, detail: 'You have no such job, or its status is no longer kept.' });
    }
    const headers = {
      'content-type': 'application/json; charset=utf-8',
      'cache-control': 'no-store',
      'retry-after': job.finishedOn ? undefined : 1,
    };
    // Raw, because the worker has filtered the result, and a transform must not run twice.
    return Reply.raw(JSON.stringify(this.statusOf(job, request)), { headers });
  }

  private statusOf(job: CommandJob, request: HttpRequest): JobStatusFields {
    const state = stateOf(job);
    const ownProblem = (): object =>
      JSON.parse(String(this.accepting.problemOf(new Error(job.failedReason), request).body));
    return {
      id: job.id!,
      state,
      attempts: job.attemptsStarted,
      progress: state === 'succeeded' ? 100 : Number(job.progress),
      acceptedAt: new Date(job.timestamp),
      finishedAt: job.finishedOn ? new Date(job.finishedOn) : undefined,
      result: job.returnvalue?.result,
      problem: state === 'failed' ? (problemIn(job) ?? ownProblem()) : undefined,
    };
  }

  private ownerOf(request: HttpRequest): Promise<string> {
    return callerIdOf(request, this.parts.settings.callerOf, this.accepting.additions.identity?.claimsOf(request));
  }

  private servedAs({ options }: OperationDeclaration): ServedOperation {
    return this.parts.served.all.find(({ operation }) => operation.options.controller === options!.controller)!;
  }

  private acceptingDeclaration(): OperationDeclaration {
    const {
      statuses: _statuses,
      produces: _produces,
      etag: _etag,
      resultKey: _resultKey,
      ...kept
    } = this.original.options ?? {};
    const options = {
      ...kept,
      status: 202,
      // In place of an `@ApiProduces`, which is about the result.
      ...(Reflect.hasMetadata('swagger/apiProduces', this.original.message) && { produces: 'application/json' }),
      returns: AcceptedJob,
      replyHeaders: { Location: 'The status route of the job.' },
      throws: [UNAVAILABLE],
      controller: controllerFor((command, context) => this.accept(command, context)),
    };
    return { ...this.original, options };
  }

  private statusDeclaration(own: QueuedOptions): OperationDeclaration {
    const { message, options: { operationId, summary, tags, version, resultGroups } = {} } = this.original;
    const path = `${this.original.path.replace(/\/$/, '')}/${this.segment}/{${this.idName}}`;
    const options = {
      operationId: operationId && `${operationId}Job`,
      summary: `Status of the job: ${summary ?? message.name}`,
      description:
        'Shows the progress of a queued command, and then its result or its problem, to the caller who sent it.',
      tags,
      version,
      resultGroups,
      returns: statusClassOf(this.original),
      throws: [UNAVAILABLE],
      controller: controllerFor((_query, context) => this.show(context)),
    };
    return { message: statusQueryOf(this.original, path, own), method: 'GET', path, options };
  }
}
