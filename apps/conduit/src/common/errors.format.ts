import { Injectable } from '@nestjs/common';
import { type ProblemDetails, ProblemFormat, type Violation } from 'nest-command-api';

type Entry = readonly [field: string, message: string];

/** Writes every problem as `{"errors":{"field":["message"]}}`. */
@Injectable()
export class ErrorsFormat extends ProblemFormat {
  readonly mediaType = 'application/json';
  readonly schema = {
    title: 'Errors',
    type: 'object',
    properties: { errors: { type: 'object', additionalProperties: { type: 'array', items: { type: 'string' } } } },
    required: ['errors'],
  };

  format(problem: ProblemDetails): object {
    const errors: Record<string, string[]> = {};
    for (const [field, message] of problem.violations?.map(entryOfViolation) ?? [entryOfProblem(problem)]) {
      errors[field] = [...new Set(errors[field]).add(message)];
    }
    return { errors };
  }
}

/** Clients print the field before the message, so the message must not repeat it. */
function entryOfViolation({ propertyPath, title }: Violation): Entry {
  const field = propertyPath.replace(/^\w+\.|\[\d+\]$/g, '');
  return [field, title.replace(`each value in ${field} `, 'entries ').replace(`${field} `, '')];
}

function entryOfProblem({ status, title, detail = title, subject, reason }: ProblemDetails): Entry {
  if (typeof subject === 'string') return [subject, detail];
  if (status === 401) return ['token', reason === 'not-found' ? 'is missing' : 'is invalid'];
  return ['request', detail];
}
