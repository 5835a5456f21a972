import { HttpException } from '@nestjs/common';
import type { HttpReply, HttpRequest } from '../extensions.js';
import type { Operation } from '../model/operation.js';
import { isAnswered, rawResponseOf, sendReply, setHeaders } from '../platform/http-messages.js';
import { ProblemException } from '../problem/problem-exception.js';
import type { ProblemWriter } from '../problem/problem-writer.js';
import type { Filters } from './nest-types.js';
import { ensureRetryAfter } from './rate-limits.js';

/** Decides who answers an error: one of the app's filters, problem details, or Nest. */
export class ErrorAnswerer {
  constructor(
    readonly problems: ProblemWriter,
    private readonly usesProblems: boolean,
  ) {}

  answer(error: unknown, filters: Filters, request: HttpRequest, response: unknown, operation?: Operation): void {
    const reply = this.replyTo(error, filters, request, response, operation);
    try {
      if (reply) sendReply(response, reply);
    } catch (fault) {
      // Nothing is left to catch this, and it would end the process.
      this.problems.log(fault, { operation });
      rawResponseOf(response).destroy();
    }
  }

  /** The problem to send, unless a filter or Nest has taken the error. */
  replyTo(
    error: unknown,
    filters: Filters,
    request: HttpRequest,
    response: unknown,
    operation?: Operation,
  ): HttpReply | void {
    if (isAnswered(response)) {
      this.problems.log(error, { operation });
      if (!rawResponseOf(response).writableEnded) rawResponseOf(response).destroy();
      return;
    }
    let unanswered = error;
    try {
      // A challenge or a Retry-After must reach the client, whoever writes the body.
      const known = this.usesProblems ? error : this.problems.toHttpException(error);
      if (known instanceof ProblemException) setHeaders(response, withoutCookies(known.problem.headers));
      if (known instanceof HttpException && known.getStatus() === 429) ensureRetryAfter(response);
      if (filters.runSpecific(error, request, response)) return;
      if (!this.usesProblems) return filters.runAll(known, request, response);
    } catch (thrown) {
      unanswered = thrown;
    }
    if (!isAnswered(response)) return this.problems.replyTo(unanswered, request, operation);
  }
}

// Setting a header again replaces it, but a cookie would be sent twice.
const withoutCookies = (headers: Record<string, string | string[]> = {}): Record<string, string | string[]> =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => name.toLowerCase() !== 'set-cookie'));

/** Middleware and plugins refuse with errors that carry a status, in the manner of `http-errors`. */
export function fromMiddleware(error: unknown): unknown {
  const { statusCode, message } = Object(error) as { statusCode?: unknown; message?: string };
  const isRefusal = typeof statusCode === 'number' && statusCode >= 400 && statusCode < 500;
  if (!isRefusal || error instanceof HttpException) return error;
  return new ProblemException({ status: statusCode, detail: message }, { cause: error });
}
