import { type ProblemInit, titleOf } from './problem-exception.js';

const kebabCase = (text: string): string =>
  encodeURIComponent(
    text
      .toLowerCase()
      .split(/[^\p{L}\p{N}]+/u)
      .filter(Boolean)
      .join('-'),
  );

/** The `type` member: a whole URI stays as it is, and a name goes after the base. */
export function typeUriOf(problem: ProblemInit, base: string): string {
  const type = problem.type ?? kebabCase(titleOf(problem));
  return /^([a-z][a-z\d+.-]*:|\/)/i.test(type) ? type : base + type;
}
