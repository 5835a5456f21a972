import { type ProblemInit, titleOf } from './problem-exception.js';
import { typeUriOf } from './problem-type.js';
import type { Violation } from './violations-exception.js';

/** A problem as RFC 9457 has it, with its extra members. */
export interface ProblemDetails {
  readonly type: string;
  readonly title: string;
  readonly status: number;
  readonly detail?: string;
  /** Names this occurrence, in the log too. */
  readonly instance: string;
  readonly violations?: readonly Violation[];
  readonly [member: string]: unknown;
}

export function detailsOf(problem: ProblemInit, instance: string, typeBase: string): ProblemDetails {
  const { status, detail, members } = problem;
  const standard = { type: typeUriOf(problem, typeBase), title: titleOf(problem), status, detail, instance };
  return { ...standard, ...members, ...standard };
}
