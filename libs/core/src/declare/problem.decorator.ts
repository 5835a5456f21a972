import type { Class } from './class.js';

/** A kind of problem, as the document lists it. */
export interface ProblemType {
  status: number;
  title: string;
  /** A URI, or a name to append to the module's base. Defaults to the title in kebab case. */
  type?: string;
  /** For the document: when it happens. */
  description?: string;
}

/** What `@Problem` takes. */
export interface ProblemOptions<E = never> extends ProblemType {
  /** Extra members of the reply, beside `type`, `title` and `detail`. */
  members?: (error: E) => Record<string, unknown>;
  headers?: (error: E) => Record<string, string>;
}

const PROBLEM = 'command-api:problem';

/** Answers this error class, and its subclasses, with the given problem. The error's message becomes `detail`. */
export function Problem<E = never>(options: ProblemOptions<E>): ClassDecorator {
  return (target) => {
    if (!Number.isInteger(options.status) || options.status < 400 || options.status > 599) {
      throw new RangeError(`${target.name}: @Problem needs a status from 400 to 599, not ${options.status}.`);
    }
    Reflect.defineMetadata(PROBLEM, options, target);
  };
}

export const problemOptionsOf = (type: Class): ProblemOptions<unknown> | undefined =>
  Reflect.getMetadata(PROBLEM, type);
