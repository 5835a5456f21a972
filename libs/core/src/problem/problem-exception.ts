import { STATUS_CODES } from 'node:http';
import { HttpException } from '@nestjs/common';

/** A problem to answer with. */
export interface ProblemInit {
  status: number;
  /** Defaults to the status's own phrase. */
  title?: string;
  /** A URI, or a name to append to the module's base. Defaults to the title in kebab case. */
  type?: string;
  detail?: string;
  /** Extra members of the reply. They cannot replace the standard ones. */
  members?: Record<string, unknown>;
  headers?: Record<string, string | string[]>;
}

// RFC 9110 renamed these two. A problem's type must not change on the day that Node follows.
const PHRASES: typeof STATUS_CODES = { ...STATUS_CODES, 413: 'Payload Too Large', 422: 'Unprocessable Entity' };

export const titleOf = ({ title, status }: ProblemInit): string => title ?? PHRASES[status] ?? 'Error';

/** An error that carries its whole problem. With problem details off, it is an ordinary `HttpException`. */
export class ProblemException extends HttpException {
  constructor(
    readonly problem: ProblemInit,
    options?: { cause?: unknown },
  ) {
    const { status, detail, members } = problem;
    const message = detail ?? titleOf(problem);
    super({ ...members, message, error: STATUS_CODES[status], statusCode: status }, status, options);
  }
}

export const UNABLE_TO_MAP = { status: 400, title: 'Unable to map request to command' } as const;

export const unableToMap = (detail: string): ProblemException => new ProblemException({ ...UNABLE_TO_MAP, detail });

/** A command's constructor threw. Unless its error is a known problem, the request is at fault, not the server. */
export class ConstructorRefusal extends ProblemException {
  constructor(cause: unknown) {
    super({ ...UNABLE_TO_MAP, detail: 'The command cannot be built from these values.' }, { cause });
  }
}
