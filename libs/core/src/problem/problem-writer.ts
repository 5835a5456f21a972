import { randomUUID } from 'node:crypto';
import { validateHeaderName, validateHeaderValue } from 'node:http';
import { inspect } from 'node:util';
import { HttpException, Logger } from '@nestjs/common';
import { problemOptionsOf } from '../declare/problem.decorator.js';
import type { HttpReply, HttpRequest, ProblemContext, ProblemFormat, ProblemTransformer } from '../extensions.js';
import type { Operation } from '../model/operation.js';
import type { Settings } from '../options.js';
import { toJson } from '../response/json.js';
import type { Tracing } from '../tracing.js';
import { detailsOf } from './problem-details.js';
import { ConstructorRefusal, ProblemException, type ProblemInit } from './problem-exception.js';
import { ViolationsException } from './violations-exception.js';

export const PROBLEM_MEDIA_TYPE = 'application/problem+json';

const INTERNAL_ERROR: ProblemInit = { status: 500 };

/** Turns errors into problem details. */
export class ProblemWriter {
  private readonly logger = new Logger('CommandApi');

  constructor(
    private readonly settings: Settings,
    private readonly transformers: readonly ProblemTransformer[],
    private readonly format?: ProblemFormat,
    private readonly tracing?: Tracing,
  ) {}

  /** Never throws: a fault in a transformer, in the format or in a problem's members gives a 500. */
  replyTo(error: unknown, request: HttpRequest, operation?: Operation): HttpReply {
    const context = { instance: `urn:uuid:${randomUUID()}`, request, operation };
    try {
      const problem = this.problemOf(error, context);
      const reply = this.replyOf(problem, context, this.format);
      if (problem.status >= 500) this.log(error, context);
      return reply;
    } catch (fault) {
      this.log(new AggregateError([fault, error], 'The problem for an error could not be written.'), context);
    }
    try {
      return this.replyOf(INTERNAL_ERROR, context, this.format);
    } catch {
      return this.replyOf(INTERNAL_ERROR, context);
    }
  }

  /** The error as Nest's own exception handling should see it, so that it keeps its status there. */
  toHttpException(error: unknown): unknown {
    if (error instanceof ViolationsException) {
      return new ViolationsException(error.violations, this.settings.validation.status);
    }
    const cause = error instanceof ConstructorRefusal ? error.cause : error;
    if (cause instanceof HttpException) return cause;
    const declared = declaredProblemOf(cause);
    return declared ? new ProblemException(declared, { cause }) : error;
  }

  log(error: unknown, { instance, operation }: Partial<ProblemContext>): void {
    const where = [operation?.message.name ?? 'A request', 'failed', instance].filter(Boolean).join(' ');
    this.logger.error(where, describe(error));
  }

  private problemOf(error: unknown, context: ProblemContext): ProblemInit {
    const cause = error instanceof ConstructorRefusal ? error.cause : error;
    for (const transformer of this.transformers) {
      const problem = transformer.transform(cause, context);
      if (problem) return problem;
    }
    if (cause instanceof ViolationsException) return { ...cause.problem, status: this.settings.validation.status };
    return declaredProblemOf(cause) ?? httpProblemOf(cause) ?? httpProblemOf(error) ?? INTERNAL_ERROR;
  }

  private replyOf(problem: ProblemInit, { instance, request }: ProblemContext, format?: ProblemFormat): HttpReply {
    const { status, headers = {} } = problem;
    if (!Number.isInteger(status) || status < 200 || status > 599) throw new RangeError(`${status} is no status.`);
    for (const [name, value] of Object.entries(headers)) {
      validateHeaderName(name);
      validateHeaderValue(name, String(value));
    }
    const traceId = this.tracing?.traceIdOf(request);
    const traced = traceId ? { ...problem, members: { ...problem.members, traceId } } : problem;
    const details = detailsOf(traced, instance, this.settings.problems.typeBase);
    return {
      status,
      headers: { ...headers, 'content-type': `${format?.mediaType ?? PROBLEM_MEDIA_TYPE}; charset=utf-8` },
      body: toJson(format ? format.format(details) : details),
    };
  }
}

function declaredProblemOf(error: unknown): ProblemInit | undefined {
  const options = typeof error === 'object' && error?.constructor ? problemOptionsOf(error.constructor) : undefined;
  if (!options) return undefined;
  const { status, title, type, members, headers } = options;
  const detail = (error as Error).message || undefined;
  return { status, title, type, detail, members: members?.(error), headers: headers?.(error) };
}

function httpProblemOf(error: unknown): ProblemInit | undefined {
  if (error instanceof ProblemException) return error.problem;
  if (!(error instanceof HttpException)) return undefined;
  const { message } = error.getResponse() as { message?: unknown };
  return { status: error.getStatus(), detail: Array.isArray(message) ? message.join('; ') : error.message };
}

/** Stacks only: an error's other members can hold a request's secrets. */
function describe(error: unknown, depth = 0): string {
  const { stack, cause, errors } = Object(error) as Partial<AggregateError>;
  if (typeof stack !== 'string') return inspect(error, { depth: 1 });
  const causes = depth < 4 ? [cause, ...(Array.isArray(errors) ? errors : [])].filter(Boolean) : [];
  return [stack, ...causes.map((inner) => describe(inner, depth + 1))].join('\nCaused by: ');
}
