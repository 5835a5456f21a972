import { ProblemException } from './problem-exception.js';

/** One thing that is wrong with one field. */
export interface Violation {
  in: 'body' | 'path' | 'query' | 'header' | 'cookie';
  /** As in `lines[0].quantity`, with the names on the wire. */
  propertyPath: string;
  /** A JSON Pointer, for a field of the body. */
  pointer?: string;
  /** The constraint's name. */
  type: string;
  title: string;
  parameters?: Record<string, unknown>;
}

/** A violation as a handler states it. It is in the body, and of type `invalid`, unless it says otherwise. */
export type ViolationInit = Pick<Violation, 'propertyPath' | 'title'> & Partial<Violation>;

export const VALIDATION_FAILED = 'Validation failed';

export type PathStep = string | number;

export const propertyPathOf = (steps: readonly PathStep[]): string =>
  steps.map((step, index) => (typeof step === 'number' ? `[${step}]` : index > 0 ? `.${step}` : step)).join('');

const escapeStep = (step: PathStep): string =>
  typeof step === 'number' || /^\w*$/.test(step)
    ? String(step)
    : encodeURIComponent(Buffer.from(step).toString().replaceAll('~', '~0').replaceAll('/', '~1'));

export const pointerOf = (steps: readonly PathStep[]): string => ['#', ...steps.map(escapeStep)].join('/');

function complete({ in: location = 'body', propertyPath, pointer, type, title, parameters }: ViolationInit): Violation {
  pointer ??= location === 'body' ? pointerOf(propertyPath.split(/[.[\]]/).filter(Boolean)) : undefined;
  return { in: location, propertyPath, pointer, type: type ?? 'invalid', title, parameters };
}

/**
 * Refuses a command as validation would.
 *
 * @example
 * throw new ViolationsException([{ propertyPath: 'email', title: 'email is taken' }]);
 */
export class ViolationsException extends ProblemException {
  readonly violations: readonly Violation[];

  /** The module's `validation.status` replaces `status` in the reply. */
  constructor(violations: readonly ViolationInit[], status = 400) {
    const completed = violations.map(complete);
    const count = new Set(completed.map((violation) => `${violation.in} ${violation.propertyPath}`)).size;
    const detail = count === 1 ? '1 field is not valid.' : `${count} fields are not valid.`;
    super({ status, title: VALIDATION_FAILED, detail, members: { violations: completed } });
    this.violations = completed;
    // Exception filters find the messages where ValidationPipe puts them.
    Object.assign(this.getResponse(), { message: completed.map(({ title }) => title) });
  }
}
