import { inspect } from 'node:util';
import { type ProblemDetails, problemTypeOf, type Violation } from '../../../core/src/index.js';
import { mediaTypeOf } from '../check/reply-body.js';
import { failure, TestReply } from './test-reply.js';

type ErrorClass = abstract new (...args: never[]) => Error;

/**
 * Fails unless the reply is this problem, and gives its body. Name it by its status, by its error class, or by
 * members that it must have.
 *
 * @example
 * expectProblem(await api.send(CreateProject, { name: 'Taken' }), NameTaken);
 */
export function expectProblem(
  reply: TestReply,
  expected: number | ErrorClass | Partial<ProblemDetails>,
): ProblemDetails {
  const members = typeof expected === 'number' ? { status: expected } : membersOf(expected);
  const problem = problemIn(reply);
  if (problem && problem.status === reply.status && has(problem, members)) return problem;
  throw failure(`the problem ${inspect(members)}`, reply);
}

/**
 * Fails unless the reply has a violation at `propertyPath`, and gives it. `expected` is the constraint's name, or
 * members that the violation must have.
 *
 * @example
 * expectViolation(await api.send(CreateProject, { name: '' }), 'name', 'isLength');
 */
export function expectViolation(
  reply: TestReply,
  propertyPath: string,
  expected: string | Partial<Violation> = {},
): Violation {
  const members = { propertyPath, ...(typeof expected === 'string' ? { type: expected } : expected) };
  const violation = problemIn(reply)?.violations?.find((it) => has(it, members));
  if (violation) return violation;
  throw failure(`the violation ${inspect(members)}`, reply);
}

function problemIn(reply: TestReply): ProblemDetails | undefined {
  if (!(reply instanceof TestReply)) throw new TypeError('Give the reply of send() or request(), and await it first.');
  return mediaTypeOf(reply.headers) === 'application/problem+json' ? reply.body : undefined;
}

function membersOf(expected: ErrorClass | Partial<ProblemDetails>): object {
  if (typeof expected === 'object' && expected !== null) return expected;
  const problem = typeof expected === 'function' ? problemTypeOf(expected) : undefined;
  if (problem) return { status: problem.status, title: problem.title };
  throw new TypeError(`${inspect(expected)} is no problem. Give a status, a @Problem error or an HttpException class.`);
}

// By text, since a test runner's sandbox may give parsed JSON other prototypes than the test's own objects.
const textOf = (value: unknown): string =>
  inspect(value, { sorted: true, depth: null, maxArrayLength: null, maxStringLength: null });

const has = (actual: object, members: object): boolean =>
  Object.entries(members).every(([name, value]) => textOf(Reflect.get(actual, name)) === textOf(value));
